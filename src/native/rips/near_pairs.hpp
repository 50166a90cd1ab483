// The pairs of points within a distance, found with a k-d tree.
//
// The tree only rules out pairs, and with a margin. Cloud's kernel decides, so the pairs and their
// lengths are those that measuring every pair would give.
#pragma once

#include "rips/graph.hpp"

namespace cuppers {

// Vertices are numbered along the tree, which keeps neighbours close in memory.
struct NearPairs {
    Vec<Index> rows;  // of the input, for each vertex
    Vec<Link> links;  // ascending by u and then by v
};

NearPairs near_pairs(const Points& points, double threshold);

}  // namespace cuppers
