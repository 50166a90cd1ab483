// The second source of edges: a tree, which finds those that matter and never lists the others.
//
// Through dimension 2, only an edge whose lune is empty or disconnected changes the cohomology of
// degree 0 and 1, or a product. While no loop is alive the disconnected ones do not either, and are
// skipped. So that core has the cloud's classes of degree 0 and 1 and their products, but not all
// of H². Through dimension 3, every lune that is not a cone is matched.
#pragma once

#include "complex/complex.hpp"
#include "rips/ball_tree.hpp"
#include "rips/extension.hpp"

namespace cuppers {

// The core through dimension `top`, which is 1, 2 or 3. `threshold` is inclusive, and finite.
Complex shrink(const BallTree& tree, std::size_t top, double threshold);

// To the simplices whose value is below `end`, which is finite. `top` is that of the core.
void extend(const BallTree& tree, std::size_t top, Extension& cocycle, double end);

}  // namespace cuppers
