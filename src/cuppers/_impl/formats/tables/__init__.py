"""Rows of numbers, as points or distances."""
