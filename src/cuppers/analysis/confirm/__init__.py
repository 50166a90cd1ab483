"""Which classes of a noisy cloud are real?

A `sample` is the rows that are kept (`axes`), their clusters (`cover`) and their halves (`order`).
A `survey` gathers several accounts of its shape (`reading`). Most come from the overlaps,
and one from the products of denoised landmarks (`attempts`). `rings` names what the products fit.
"""
