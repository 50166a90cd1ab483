"""The kinds of persistence module. A new operation is one file here, and a line in `registry`."""
