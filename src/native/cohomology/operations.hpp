// Cohomology operations on cochains. Each combines only cocycles that meet on some split. What they
// emit comes by descending end, as Echelon needs it.
#pragma once

#include <functional>

#include "cohomology/module.hpp"
#include "complex/fine.hpp"

namespace cuppers {

// How many of the first cells a cochain is wanted on if it lives until `end`; 0 skips it.
using Extent = std::function<Index(double end)>;

// The two sides of some products. Where they are one object, y ⌣ x is left out beside x ⌣ y, as the
// two agree up to sign in cohomology.
struct Factors {
    const Classes &left, &right;

    bool is_square() const { return &left == &right; }
    double end(Index x, Index y) const { return std::min(left.deaths[x], right.deaths[y]); }
};

using EmitProduct = std::function<void(Index x, Index y, Cochain, int worker)>;

// Emits each left[x] ⌣ right[y] that has a term on these splits, whose cells must ascend unless the
// extent is `none`. With more than one worker, it emits in no fixed order.
void cup_products(const Vec<Split>& splits, Index p, Factors factors, const Extent& extent,
                  int workers, const EmitProduct& emit);

// Emits each Sq^i of a class that has a term, mod 2. `faces` is the number of cells in their
// degree, which is at least i.
void steenrod_squares(const Fine& fine, Index faces, std::size_t i, const Classes& classes,
                      const Extent& extent, const std::function<void(Index x, Cochain)>& emit);

}  // namespace cuppers
