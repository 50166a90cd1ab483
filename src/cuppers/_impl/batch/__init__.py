"""Many inputs at once, for Python and the command line."""
