"""RelCupPers and RelOrderkCupPers: the barcodes of the k-cup modules inside H*(K, K_•).

Nothing is restricted here. A cochain of (K, K_k) is one of K that vanishes on K_k, so going down
keeps every cocycle, and adds coboundaries.
"""

from __future__ import annotations

from cuppers._impl.support.arguments import whole
from cuppers.reference._absolute import born, dies, surviving
from cuppers.reference._arguments import check_filtration
from cuppers.reference._filtration import Interval, SimplexwiseFiltration
from cuppers.reference._matrix import Matrix


def rel_cup_pers(K: SimplexwiseFiltration) -> list[Interval]:
    """The paper's RelCupPers: the barcode of all products of two relative classes.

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
    >>> K.barcode(cuppers.reference.rel_cup_pers(K))
    {2: [(-inf, 1.0)]}
    """
    check_filtration(K)
    ordinary = [xi for xi in K.cohomology(relative=True) if xi.degree > 0]  # Step 0
    # Step 1
    S = Matrix(K, relative=True)
    H = []
    bars = []
    # Correction: C*(K, K_k) starts at σ_(k+1), so index k adds the coboundary of σ_(k+1), not of
    # σ_k. The indices then run from n − 1, as H*(K, K_n) is zero, down to 0.
    for k in range(K.n - 1, -1, -1):  # Step 2
        S.add_coboundary(k + 1)
        for xi_i in born(ordinary, k):  # Step 2.1
            H.append(xi_i)  # Step 2.1.1
            for xi_j in H:  # Step 2.1.2
                S.add_if_independent(xi_i, xi_j, k)
        if dies(ordinary, k):  # Step 2.2
            S.reduce()  # Step 2.2.1
            bars += S.remove_zeroed(k)  # Step 2.2.2
            H = surviving(H, k)  # Step 2.2.3
    # Correction: the paper drops the products that are still alive in H*(K, K_0) = H*(K).
    return bars + S.still_open()


def rel_order_k_cup_pers(K: SimplexwiseFiltration, k: int) -> list[Interval]:
    """The paper's RelOrderkCupPers: the barcode of all products of k relative classes.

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
    >>> K.barcode(cuppers.reference.rel_order_k_cup_pers(K, 3))
    {3: [(-inf, 1.0)]}
    """
    check_filtration(K)
    k = whole(k, "k", 2)
    if k == 2:  # Step 0
        return rel_cup_pers(K)  # Correction: the paper calls CupPers.
    if k > K.dimension:  # so many factors land above the top degree
        return []
    previous = rel_order_k_cup_pers(K, k - 1)
    ordinary = [xi for xi in K.cohomology(relative=True) if xi.degree > 0]
    # Step 1
    S = Matrix(K, relative=True)
    H: list[Interval] = []
    R: list[Interval] = []
    bars = []
    # Correction: as in RelCupPers, index ℓ adds σ_(ℓ+1). So ℓ is never n, and is not tested for it.
    for ell in range(K.n - 1, -1, -1):  # Step 2
        S.add_coboundary(ell + 1)
        for xi_r in born(ordinary, ell):  # Step 2.1
            H.append(xi_r)  # Step 2.1.1
            for xi_j in R:  # Step 2.1.2
                S.add_if_independent(xi_r, xi_j, ell)
        for xi_s in born(previous, ell):  # Step 2.2
            R.append(xi_s)  # Step 2.2.1
            for xi_i in H:  # Step 2.2.2
                S.add_if_independent(xi_s, xi_i, ell)
        if dies(ordinary, ell):  # Step 2.3
            S.reduce()  # Step 2.3.1
            bars += S.remove_zeroed(ell)  # Step 2.3.2
            H = surviving(H, ell)  # Step 2.3.3
            R = surviving(R, ell)  # Step 2.3.4
    # Correction: as in RelCupPers, the bars that are still open count too.
    return bars + S.still_open()
