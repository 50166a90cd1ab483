// Step 1 for a grid: the Morse complex of its critical cubes.
#pragma once

#include "complex/complex.hpp"
#include "cubical/grid.hpp"

namespace cuppers::cubical {

// The core through dimension `top`, mod p or for p = 0 over the integers. Its `fine` is a FineGrid,
// which goes on reading the grid's values.
Complex shrink(Grid grid, std::size_t top, Index p);

}  // namespace cuppers::cubical
