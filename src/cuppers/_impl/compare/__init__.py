"""How barcodes and results differ: distances, stability bounds and invariants."""
