// Exact distances between two sets of finite bars. Any bar may be matched to the diagonal.
#pragma once

#include "matching/bar_tree.hpp"

namespace cuppers::distances {

// The least, over all matchings, of the largest move.
double bottleneck(const BarTree& a, const BarTree& b, Norm norm);

// The least, over all matchings, of the `order`-norm of the moves, for 1 <= order <= infinity.
double wasserstein(const BarTree& a, const BarTree& b, Norm norm, double order);

}  // namespace cuppers::distances
