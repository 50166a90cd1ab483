// Step 1 for a cloud whose edges are too many to list: its core through dimension 1 or 2.
//
// Only an edge whose lune is empty or disconnected changes the cohomology of degree 0 and 1, or a
// product. While no class of degree 1 is alive the disconnected ones do not either, and are
// skipped. So the core has the cloud's classes of degree 0 and 1 and their products, but not all of
// H².
#pragma once

#include <optional>

#include "complex/complex.hpp"
#include "large/ball_tree.hpp"

namespace cuppers {

// `threshold` is inclusive, and finite.
// It gives up if screening the lunes would take more than so many steps.
std::optional<Complex> shrink_large(const BallTree& tree, std::size_t top, double threshold,
                                    double most_steps);

}  // namespace cuppers
