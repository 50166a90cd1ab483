// Exact distances between two sets of finite bars. Any bar may be matched to the diagonal.
#pragma once

#include "matching/bar_tree.hpp"

namespace cuppers::distances {

// For the row of each bar of `a`, that of its partner in `b`, or `none` for the diagonal. The
// functions below write a best matching into it, unless it is null. It starts as all `none`.
using Partners = Vec<Index>;

// The same matching by rows, from one by places in the trees.
inline void name_rows(const BarTree& a, const BarTree& b, const Vec<Index>& places,
                      Partners& rows) {
    for (Index i = 0; i < a.size(); ++i)
        if (places[i] != none) rows[a[i].row] = b[places[i]].row;
}

// The least, over all matchings, of the largest move.
double bottleneck(const BarTree& a, const BarTree& b, Norm norm, Partners* partners);

// The least, over all matchings, of the `order`-norm of the moves, for 1 <= order <= infinity.
double wasserstein(const BarTree& a, const BarTree& b, Norm norm, double order, Partners* partners);

}  // namespace cuppers::distances
