"""Everything that is not public. Its files need no underscore, and may import each other."""
