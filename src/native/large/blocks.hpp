// Screens the long edges by the block: all those between two balls at once.
//
// The block's witnesses lie in every one of its lunes, and are connected there. If every point that
// may be in one of those lunes is adjacent to a witness, they are all connected. Otherwise the
// block is split, down to a single edge, which is then a suspect.
#pragma once

#include "large/stars.hpp"

namespace cuppers {

// The suspects among the window's edges uv, u < v, that are no shorter than horizons[u]. The window
// ends earlier if they would be many more than `most`.
Vec<Link> screen_blocks(const BallTree& tree, Window& window, const Vec<double>& horizons,
                        std::size_t most);

}  // namespace cuppers
