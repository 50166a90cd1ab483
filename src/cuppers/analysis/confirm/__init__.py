"""Which classes of a noisy cloud are real?

A `survey` splits the rows into halves (`order`), and gathers several accounts of their shape
(`reading`). Most come from the overlaps of small clusters (`cover`); one comes from the products of
denoised landmarks (`attempts`). `rings` names what the confirmed classes fit.
"""
