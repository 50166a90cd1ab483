"""Is it a torus?

Data become points (`_embedding`), then landmarks (`_denoise`), then a longest product and its
score (`_product`). Null data go the same way (`_nulls`). The product's ring names the surface
(`_surface`), and its factors give the angles (`_angles`). `_test` puts these together.
"""
