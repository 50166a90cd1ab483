// Extends a cocycle of the core to the whole flag complex, along the matching.
//
// A simplex matched with a coface takes the one value that makes the coboundary vanish there. Any
// other simplex keeps the value that it has in the core, which is zero if it is not in the core.
#pragma once

#include "flag/graph.hpp"

namespace cuppers {

// `rows` holds degree + 1 ascending vertices and a coefficient mod p for each simplex, and so does
// the result. It covers the simplices whose value is below `end`. `top` is that of the core.
Vec<Index> extend(const Graph& graph, std::size_t top, std::size_t degree, Index p,
                  Span<const Index> rows, double end);

}  // namespace cuppers
