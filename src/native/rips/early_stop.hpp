// Where the edges of a dense graph may stop, if only degrees 0 and 1 are wanted.
//
// Only an edge with an empty lune joins components or gives birth to a loop. So if none comes after
// some value, and no loop is alive there, then no later edge matters. The first is shown here. The
// second is a guess, which the caller must check.
#pragma once

#include "support/vec.hpp"

namespace cuppers {

// `keys` are those of all the pairs of n vertices, in condensed order, and count through `highest`.
// Returns a key somewhat above `guess` and every empty lune; or `highest`, if that saves little.
Index early_stop(const Vec<Index>& keys, Index n, Index guess, Index highest);

}  // namespace cuppers
