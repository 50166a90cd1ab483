"""Is it a torus?

Denoised landmarks give a longest product and its score (`product`). Null data go the same way
(`nulls`). The product's ring names the surface (`surface`). `verdict` puts these together, and
`picture` draws the answer.
"""
