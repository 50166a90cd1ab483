// The pivots of a reduction, and two ways to find them by union-find, without one.
#pragma once

#include "complex/complex.hpp"

namespace cuppers {

struct Pairs {
    Pairs(const Complex& complex, std::size_t q)
        : pivot(complex[q].size(), none), owner(complex[q + 1].size(), none) {}

    void pair(Index column, Index row) {
        pivot[column] = row;
        owner[row] = column;
    }

    Vec<Index> pivot;  // for each cell, the pivot of its column, or `none`
    Vec<Index> owner;  // for each cell one dimension up, the column that has it as pivot
};

// Degree 0. `elders`, if given, gets the vertex that each one joined at its death, or `none`.
Pairs join_vertices(const Complex& complex, Vec<Index>* elders = nullptr);

// The degree of a layer of walls. As they are taken away, from the last to the first,
// the top cells join, and the earlier of two is the pivot.
Pairs join_top_cells(const Complex& complex, std::size_t q);

// The walls of layer 2 that close no void or one that has a loop. `loops` are
// the pairs of degree 1. Only these can give birth to a cup or Massey product, since on the wall of
// any other void the factors extend over its inside. A void has a loop if it holds the death of a
// bar that is alive.
Marks walls_of_looped_voids(const Complex& complex, const Pairs& loops);

}  // namespace cuppers
