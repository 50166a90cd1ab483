// Screens the edges of one window of lengths by the block: all those between two cells at once.
//
// Cells are the largest balls that are small beside those lengths; among short edges they are
// single points. A block's witnesses lie in every one of its lunes, and are connected there. If
// every cell that may meet one of those lunes is adjacent to a witness, the lunes are all
// connected. A block for which that fails is handed on to Blocks.
#pragma once

#include "large/blocks.hpp"

namespace cuppers {

// The window's edges whose lunes may be empty or disconnected. The window ends earlier if they
// would be many more than `most`.
Vec<Link> find_suspects(const BallTree& tree, Window& window, std::size_t most);

}  // namespace cuppers
