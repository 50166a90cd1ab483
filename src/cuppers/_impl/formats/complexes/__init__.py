"""Lists of simplices, and the values of their vertices."""
