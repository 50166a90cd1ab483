"""Draws plain arrays with Matplotlib. It knows nothing of results, so that they can use it."""
