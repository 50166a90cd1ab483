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

// The degree of a layer that has `sides`. As its walls are taken away, from the last to the first,
// the top cells join, and the earlier of two is the pivot.
Pairs join_top_cells(const Complex& complex, std::size_t q);

}  // namespace cuppers
