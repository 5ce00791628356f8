"""Finding a table among lines of text, or the rows of a sheet."""
