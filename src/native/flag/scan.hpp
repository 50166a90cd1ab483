// The pass over every edge that finds the critical simplices. Edges are independent of each other
// here, and what is found is kept in their order, so threads change nothing.
#pragma once

#include "flag/graph.hpp"

namespace cuppers {

struct Scan {
    // For each edge, the centre of its lune; `none` if the lune is empty.
    Vec<Index> centres;
    // Records of: the rank of the last edge, the number of vertices, the vertices.
    Vec<Vec<Index>> critical;
};

Scan scan(const Graph& graph, std::size_t top);

}  // namespace cuppers
