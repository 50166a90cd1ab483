// Screens the edges of one window of lengths by the block: all those between two cells at once.
//
// Cells are the largest balls that are small beside those lengths; among short edges they are
// single points. A block's witnesses lie in every one of its lunes, and are connected there. If
// every cell that may meet one of those lunes is adjacent to a witness, the lunes are all
// connected. A block for which that fails is handed on to Blocks.
#pragma once

#include "large/blocks.hpp"

namespace cuppers {

// The steps that are left for screening, before it is better to list every edge.
struct Budget {
    struct Exceeded {};
    double steps;
};

// The window's edges whose lunes may be empty or disconnected. The window ends earlier if they
// would be many more than `most`. It throws as soon as it foresees that the budget will not do.
Vec<Link> find_suspects(const BallTree& tree, Window& window, std::size_t most, Budget& budget);

}  // namespace cuppers
