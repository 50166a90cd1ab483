"""CupPers and OrderkCupPers: the barcodes of the persistent k-cup modules.

H and R list intervals, each with its cocycle. The paper restricts those cocycles at every index;
here the cup product does, by reading only the simplices that are left.
"""

from __future__ import annotations

from cuppers._impl.support.arguments import whole
from cuppers.reference._arguments import check_filtration
from cuppers.reference._filtration import Interval, SimplexwiseFiltration
from cuppers.reference._matrix import Matrix


def cup_pers(K: SimplexwiseFiltration) -> list[Interval]:
    """The paper's CupPers: the barcode of all products of two classes.

    Parameters
    ----------
    K : SimplexwiseFiltration
        The filtration.

    Returns
    -------
    list of Interval
        `K.barcode` turns them into bars in the values of the filtration.

    Examples
    --------
    >>> import cuppers
    >>> K = cuppers.reference.SimplexwiseFiltration(cuppers.spaces.torus())
    >>> K.barcode(cuppers.reference.cup_pers(K))
    {2: [(2.0, inf)]}
    """
    check_filtration(K)
    # Step 1
    ordinary = [xi for xi in K.cohomology() if xi.degree > 0]
    H = [xi for xi in ordinary if xi.b == K.n]
    S = Matrix(K)
    bars = []
    for k in range(K.n, 0, -1):  # Step 2
        S.restrict(k)
        for xi_i in born(ordinary, k):  # Step 2.1
            if k != K.n:  # Step 2.1.1
                H.append(xi_i)
            for xi_j in H:  # Step 2.1.2
                S.add_if_independent(xi_i, xi_j, k)
        if dies(ordinary, k):  # Step 2.2
            S.reduce()  # Step 2.2.1
            bars += S.remove_zeroed(k)  # Step 2.2.2
            H = surviving(H, k)  # Step 2.2.3
    # K_1 is a point, so no bar is still open here. Relative bars can be.
    return bars


def order_k_cup_pers(K: SimplexwiseFiltration, k: int) -> list[Interval]:
    """The paper's OrderkCupPers: the barcode of all products of k classes.

    Parameters
    ----------
    K : SimplexwiseFiltration
        The filtration.
    k : int
        The number of factors, which is 2 or more.

    Returns
    -------
    list of Interval
        `K.barcode` turns them into bars in the values of the filtration.

    Examples
    --------
    >>> import cuppers
    >>> K = cuppers.reference.SimplexwiseFiltration(cuppers.spaces.real_projective_space(3))
    >>> K.barcode(cuppers.reference.order_k_cup_pers(K, 3))
    {3: [(3.0, inf)]}
    """
    check_filtration(K)
    k = whole(k, "k", 2)
    if k == 2:  # Step 1
        return cup_pers(K)
    if k > K.dimension:  # so many factors land above the top degree
        return []
    ordinary = [xi for xi in K.cohomology() if xi.degree > 0]
    return multiply(K, ordinary, order_k_cup_pers(K, k - 1), deaths=ordinary)


def multiply(
    K: SimplexwiseFiltration,
    factors: list[Interval],
    previous: list[Interval],
    deaths: list[Interval],
) -> list[Interval]:
    """The rest of OrderkCupPers, and of ExtendCupPersKParts, which has the same steps.

    It multiplies the ordinary bars `factors` by the bars of order k − 1, `previous`. Products can
    die only where one of the ordinary bars `deaths` does.
    """
    # Step 1, continued
    H = [xi for xi in factors if xi.b == K.n]
    R = [xi for xi in previous if xi.b == K.n]
    S = Matrix(K)
    bars = []
    for ell in range(K.n, 0, -1):  # Step 2
        S.restrict(ell)
        for xi_r in born(factors, ell) if ell != K.n else []:  # Step 2.1
            H.append(xi_r)  # Step 2.1.1
            for xi_j in R:  # Step 2.1.2
                S.add_if_independent(xi_r, xi_j, ell)
        for xi_s in born(previous, ell):  # Step 2.2
            if ell != K.n:  # Step 2.2.1
                R.append(xi_s)
            for xi_i in H:  # Step 2.2.2
                S.add_if_independent(xi_s, xi_i, ell)
        if dies(deaths, ell):  # Step 2.3
            S.reduce()  # Step 2.3.1
            bars += S.remove_zeroed(ell)  # Step 2.3.2
            H = surviving(H, ell)  # Step 2.3.3
            # Correction: the cocycle that leaves R need not be zero, as a representative would
            # be. It is a sum of those that stay, so they span the module, and that is enough.
            R = surviving(R, ell)  # Step 2.3.4
    return bars


def born(intervals: list[Interval], k: int) -> list[Interval]:
    """The intervals whose birth index is k."""
    return [xi for xi in intervals if xi.b == k]


def dies(intervals: list[Interval], k: int) -> bool:
    """Whether k is a death index."""
    return any(xi.d == k for xi in intervals)


def surviving(intervals: list[Interval], k: int) -> list[Interval]:
    """The intervals without the one whose death index is k."""
    return [xi for xi in intervals if xi.d != k]
