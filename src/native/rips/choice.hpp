// The choices that change only the time and the memory: the source of edges, and where a list of
// them may stop. They are made from the input alone, by samples that are always the same.
#pragma once

#include "rips/core.hpp"

namespace cuppers {

// A tree of the points, which are distinct, if a search is quicker than a list of their edges.
std::optional<BallTree> tree_for(const Points& points, const RipsOptions& options);

// That of the classes of positive degree among an eighth of the rows; or +∞, if no guess would pay.
double guess_last_death(const RipsInput& input, const RipsOptions& options);

}  // namespace cuppers
