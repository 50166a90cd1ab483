"""Arrays in binary files."""
