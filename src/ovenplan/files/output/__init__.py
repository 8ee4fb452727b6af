"""Writing files and workbooks so that nothing is lost."""
