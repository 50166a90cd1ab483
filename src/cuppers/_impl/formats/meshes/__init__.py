"""Vertices with coordinates, and the faces between them."""
