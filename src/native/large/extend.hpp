// Extends a cocycle of a large cloud's core to its whole Rips complex.
//
// Edges are taken in order. An edge takes the value that makes the coboundary vanish on a triangle
// of its lune, and its triangles take theirs from the first of their component, which is in the
// core or has the value zero. Only edges that touch the support are listed.
#pragma once

#include "large/ball_tree.hpp"

namespace cuppers {

// `rows` holds degree + 1 ≤ 3 ascending rows of the input and a coefficient mod p for each simplex,
// and so does the result, but in any order of vertices, which orients the simplex. It covers the
// simplices whose value is below `end`, which is finite.
Vec<Index> extend_large(const BallTree& tree, std::size_t degree, Index p, Span<const Index> rows,
                        double end);

}  // namespace cuppers
