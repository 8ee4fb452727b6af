"""What a sheet holds, whatever its file: cells, their number formats, and the grid of them."""
