"""The compiled part of the search. Times are 64-bit ticks; costs are floats, exact below 2**53."""
