"""Which cells of a table are numbers, and which columns are data, in a file as in a DataFrame."""
