// The two parts of a grid's core that are graphs. A path down from a vertex never branches, and nor
// does a path up from a top cell.
#pragma once

#include "complex/complex.hpp"
#include "cubical/morse.hpp"

namespace cuppers::cubical {

// Going down, the ends of each critical edge. Going up, the sides of each critical wall.
Vec<Arc> arcs_of(const Morse& morse, Way way);

}  // namespace cuppers::cubical
