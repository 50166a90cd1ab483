// Over Z/2, finds the classes that have any product that is not a coboundary, without forming the
// products: as Freivalds tests a product of matrices.
//
// The product is bilinear. So at its turn a class is multiplied by 128 random sums of its partners
// at once, a bit for each. If it has such a product, all 128 miss it with a chance of 2⁻¹²⁸. The
// seed is fixed.
#pragma once

#include "cohomology/moves.hpp"
#include "cohomology/operations.hpp"

namespace cuppers {

// The turns that pass. The splits are on sites, and `extent` counts those that matter.
Vec<Turn> sift(const Vec<Split>& splits, Factors factors, const Vec<Turn>& turns,
               const Sites& sites, const Reduction<ColumnMod2>& below, const Extent& extent,
               int workers);

}  // namespace cuppers
