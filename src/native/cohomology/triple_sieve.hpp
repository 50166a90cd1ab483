// Over Z/2, finds the turns at which any triple of loops has a residue, without forming the
// triples.
//
// As in sieve.hpp, the sums of presentation.hpp are taken of three random sums X, Y and Z of the
// loops so far, in 256 trials at once. What a turn adds to them is a random sum over its own
// triples. That is linear in each of X, Y and Z, so a trial sees a residue with a chance of at
// least 1/8, and all miss it with a chance below 2⁻⁴⁹. The seed is fixed.
#pragma once

#include "cohomology/module.hpp"
#include "cohomology/presentation.hpp"
#include "cohomology/reduction.hpp"

namespace cuppers {

// The turns that are worth taking exactly.
struct Worthwhile {
    Index pairs;    // no later turn has a pair or a triple that matters
    Marks triples;  // those whose triples do
};

// `below` is the reduction of degree 1.
Worthwhile sift_triples(const Complex& complex, Presentation& presentation,
                        const Reduction<ColumnMod2>& below, const Classes& loops);

}  // namespace cuppers
