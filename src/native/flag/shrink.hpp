// Step 1: the core of a flag filtration.
//
// The core is the critical simplices, closed under faces and partners. It is a subcomplex onto
// which every K_t collapses, so it has the same persistent cohomology ring, absolute and relative.
#pragma once

#include "complex/complex.hpp"
#include "flag/graph.hpp"

namespace cuppers {

// The core through dimension `top`, which is at least 1.
Complex shrink(const Graph& graph, std::size_t top);

}  // namespace cuppers
