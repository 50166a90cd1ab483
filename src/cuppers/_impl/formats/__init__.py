"""Files in, results out. The public names are `cuppers.read` and `cuppers.load`.

A file goes from bytes (`_source`) to its content (`_registry` picks the parser), and from there
to a filtration (`_read`). Tables pass through `_text`, `_cells`, `_grid` and `_margins` first.
"""
