"""The local page and its JSON routes: a thin layer over the library, with no planning rule of its own."""
