// A shortest closed walk on which a cocycle of degree 1 is not zero.
#pragma once

#include "support/vec.hpp"

namespace cuppers {

// Edges may repeat, and may be loops. No length is negative.
struct Network {
    Index vertex_count, edge_count;
    const Index* ends;  // a tail and a head for each edge
    const double* lengths;
};

struct Step {
    Index edge, backwards;
};

// For each vertex, the arcs that leave it. An arc is twice an edge, plus 1 if it runs backwards.
Lists<Index> arcs_by_tail(const Network& network);

// `cocycle` has a value mod p for each edge. There are no steps if it is a coboundary.
Vec<Step> shortest_loop(const Network& network, const Index* cocycle, Index p);

}  // namespace cuppers
