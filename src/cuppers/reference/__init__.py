"""The algorithms of Dey and Rathod's paper in plain Python, step for step, over Z/2.

They are here to be read beside "Cup Product Persistence and Its Efficient Computation", and to
check the compiled engine, which they never use. They suit a few thousand simplices.

    K = SimplexwiseFiltration(filtration)
    intervals = cup_pers(K)     # the paper's (d, b], in indices
    K.barcode(intervals)        # {degree: [(birth, death), …]}, in the filtration's values

The code keeps the paper's names and step numbers. A comment that starts with "Correction" marks
each place where it departs from the paper.
"""

from cuppers.reference._absolute import cup_pers, order_k_cup_pers
from cuppers.reference._filtration import Interval, SimplexwiseFiltration
from cuppers.reference._partitions import (
    compute_partition_barcodes,
    cup_pers_2_parts,
    extend_cup_pers_k_parts,
)
from cuppers.reference._relative import rel_cup_pers, rel_order_k_cup_pers

__all__ = [
    "Interval",
    "SimplexwiseFiltration",
    "compute_partition_barcodes",
    "cup_pers",
    "cup_pers_2_parts",
    "extend_cup_pers_k_parts",
    "order_k_cup_pers",
    "rel_cup_pers",
    "rel_order_k_cup_pers",
]
