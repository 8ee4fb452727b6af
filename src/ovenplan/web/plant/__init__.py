"""The plant on the page: where its tables stand, how they are shown, and how they are changed."""
