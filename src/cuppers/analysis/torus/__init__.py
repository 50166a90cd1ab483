"""Is it a torus?

Denoised landmarks give a longest product, which must be confirmed. Null data are scored in the same
way (`nulls`). `verdict` puts these together, and `picture` draws the answer.
"""
