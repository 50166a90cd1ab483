// Over Z/2, finds the classes that have any product that is not a coboundary, without forming the
// products: as Freivalds tests a product of matrices.
//
// The product is bilinear. So at its turn a class is multiplied by 128 random sums of its partners
// at once, a bit for each. If it has such a product, all 128 miss it with a chance of 2⁻¹²⁸. The
// seed is fixed.
#pragma once

#include "cohomology/operations.hpp"

namespace cuppers {

// Where a reduction takes a unit on each site, as a Screen has it.
struct Moves {
    const Vec<Index>& turns;  // by site
    const Lists<Term>&
        targets;  // by turn: ascending sites, whose turns are later. A birth has none
};

// The turns that pass. The splits are on sites, and `extent` counts those that matter.
Vec<Turn> sift(const Vec<Split>& splits, Factors factors, Moves moves, const Extent& extent,
               int workers);

}  // namespace cuppers
