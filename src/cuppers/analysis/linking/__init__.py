"""Which rings are linked, and how many times."""
