"""CupPers2Parts, ExtendCupPersKParts and ComputePartitionBarcodes: the partition modules.

`computed` holds the barcodes of K that are known so far, by their partitions. It is what each
Step 0 looks at.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from cuppers.errors import InputError
from cuppers.reference._absolute import born, dies, multiply, surviving
from cuppers.reference._arguments import check_filtration, partition
from cuppers.reference._filtration import Interval, SimplexwiseFiltration
from cuppers.reference._matrix import Matrix

_Barcodes: TypeAlias = dict[tuple[int, ...], list[Interval]]


def cup_pers_2_parts(
    K: SimplexwiseFiltration, parts: Iterable[int], computed: _Barcodes | None = None
) -> list[Interval]:
    """The paper's CupPers2Parts: the barcode of the products of classes of two given degrees.

    Parameters
    ----------
    K : SimplexwiseFiltration
        The filtration.
    parts : iterable of int
        The degrees of the two factors.
    computed : dict, optional
        The barcodes of `K` that are known so far, by their partitions. New ones are added to it.

    Returns
    -------
    list of Interval
        `K.barcode` turns them into bars in the values of the filtration.

    Examples
    --------
    >>> import cuppers
    >>> K = cuppers.reference.SimplexwiseFiltration(cuppers.spaces.torus())
    >>> K.barcode(cuppers.reference.cup_pers_2_parts(K, (1, 1)))
    {2: [(2.0, inf)]}
    """
    check_filtration(K)
    parts, computed = partition(parts), {} if computed is None else computed
    if len(parts) != 2:
        raise InputError(f"{parts} has more than two parts; use extend_cup_pers_k_parts")
    if parts in computed:  # Step 0
        return computed[parts]
    s1, s2 = parts
    # Step 1
    ordinary = K.cohomology()
    H = [xi for xi in ordinary if xi.b == K.n]
    S = Matrix(K)
    bars = []
    for k in range(K.n, 0, -1):  # Step 2
        S.restrict(k)
        for xi_i in born(ordinary, k):  # Step 2.1
            if k != K.n:  # Step 2.1.1
                H.append(xi_i)
            if xi_i.degree == s1:  # Step 2.1.2
                for xi_j in _of_degree(H, s2):  # Step 2.1.2.1
                    S.add_if_independent(xi_i, xi_j, k)
            if xi_i.degree == s2 and s1 != s2:  # Step 2.1.3, printed as a second 2.2.2
                for xi_j in _of_degree(H, s1):
                    S.add_if_independent(xi_i, xi_j, k)
        if dies(ordinary, k):  # Step 2.2
            S.reduce()  # Step 2.2.1
            bars += S.remove_zeroed(k)  # Step 2.2.2
            H = surviving(H, k)  # Step 2.2.3
    computed[parts] = bars
    return bars


def extend_cup_pers_k_parts(
    K: SimplexwiseFiltration, parts: Iterable[int], computed: _Barcodes | None = None
) -> list[Interval]:
    """The paper's ExtendCupPersKParts: the barcode of the products of classes of given degrees.

    Parameters
    ----------
    K : SimplexwiseFiltration
        The filtration.
    parts : iterable of int
        The degrees of two or more factors.
    computed : dict, optional
        The barcodes of `K` that are known so far, by their partitions. New ones are added to it.

    Returns
    -------
    list of Interval
        `K.barcode` turns them into bars in the values of the filtration.

    Examples
    --------
    >>> import cuppers
    >>> K = cuppers.reference.SimplexwiseFiltration(cuppers.spaces.real_projective_space(3))
    >>> K.barcode(cuppers.reference.extend_cup_pers_k_parts(K, (1, 1, 1)))
    {3: [(3.0, inf)]}
    """
    check_filtration(K)
    parts, computed = partition(parts), {} if computed is None else computed
    if parts in computed:  # Step 0
        return computed[parts]
    if sum(parts) > K.dimension:  # the products land above the top degree
        return []
    if len(parts) == 2:  # Step 1
        return cup_pers_2_parts(K, parts, computed)
    previous = extend_cup_pers_k_parts(K, parts[:-1], computed)
    ordinary = K.cohomology()
    # Step 2 is that of OrderkCupPers, with only the classes of the last part's degree in H.
    computed[parts] = multiply(K, _of_degree(ordinary, parts[-1]), previous, deaths=ordinary)
    return computed[parts]


def compute_partition_barcodes(K: SimplexwiseFiltration) -> _Barcodes:
    """The paper's ComputePartitionBarcodes: a barcode for each choice of the factors' degrees.

    Parameters
    ----------
    K : SimplexwiseFiltration
        The filtration.

    Returns
    -------
    dict
        A list of `Interval` for each partition, which is a tuple of ascending degrees.

    Examples
    --------
    >>> import cuppers
    >>> K = cuppers.reference.SimplexwiseFiltration(cuppers.spaces.torus())
    >>> barcodes = cuppers.reference.compute_partition_barcodes(K)
    >>> K.barcode(barcodes[1, 1])
    {2: [(2.0, inf)]}
    """
    check_filtration(K)
    computed: _Barcodes = {}
    for k in range(2, K.dimension + 1):  # Step 1
        # Correction: the partition (k) of one part is H^k itself, where the recursion has no end.
        partitions = [parts for parts in _partitions(k) if len(parts) > 1]  # Step 1.1
        for parts in partitions:  # Step 1.2
            extend_cup_pers_k_parts(K, parts, computed)  # Step 1.2.1
    return computed


def _of_degree(intervals: list[Interval], degree: int) -> list[Interval]:
    return [xi for xi in intervals if xi.degree == degree]


def _partitions(total: int, smallest: int = 1) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for part in range(smallest, total + 1):
        yield from ((part, *others) for others in _partitions(total - part, part))
