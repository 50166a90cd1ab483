// The edges of a flag filtration in the order in which they arrive.
//
// An edge's rank is its place in that order: by length, and then by its vertices. Ranks are kept in
// a triangle only if the graph is small or has most of its edges, and else in lists of neighbours.
#pragma once

#include <algorithm>
#include <functional>

#include "support/points.hpp"
#include "support/sort.hpp"

namespace cuppers {

struct Edge {
    Index u, v;  // u < v
};

struct Neighbour {
    Index vertex, rank;
};

// The place of u < v in SciPy's condensed order.
inline std::size_t condensed(std::size_t n, std::size_t u, std::size_t v) {
    return u * (2 * n - u - 3) / 2 + v - 1;
}

struct Graph {
    Index vertex_count = 0;
    Vec<double> vertex_values;  // +∞ for a vertex that never arrives
    Vec<Index> rows;            // the input's row for each vertex, unless they are the same
    Vec<Item> edges;            // u above v
    std::function<double(Index rank, Edge)> length;
    Vec<Index> triangle;
    Vec<Index> hubs;              // if it is dense: the vertices, the best connected first
    Lists<Neighbour> neighbours;  // by ascending vertex
    bool stops_early = false;     // so it serves only if no loop is alive at its end

    // Whether a set of all the vertices is cheaper to scan than a list of one's neighbours.
    bool dense() const { return !hubs.empty(); }
    Index edge_count() const { return Index(edges.size()); }
    Edge edge(Index rank) const { return {key_of(edges[rank]), id_of(edges[rank])}; }

    // For u ≠ v; `none` if there is no such edge.
    Index rank(Index u, Index v) const {
        if (neighbours.size() == 0)
            return triangle[condensed(vertex_count, std::min(u, v), std::max(u, v))];
        const Span<const Neighbour> list = neighbours[u];
        const Neighbour* at = list.first;
        for (std::size_t size = list.size(); size > 1; size -= size / 2)
            at += at[size / 2].vertex <= v ? size / 2 : 0;
        return !list.empty() && at->vertex == v ? at->rank : none;
    }
};

struct Link {
    Index u, v;
    double length;
};

// Which edges a graph needs.
struct Reach {
    double threshold;  // inclusive, and finite
    // From the enclosing radius on the complex is a cone. Only relative cocycles need those edges.
    bool beyond_cone;
    double last_death;  // of a loop, as far as the caller can guess; or +∞, to stop nowhere early
};

// `links` are distinct, have u < v, and ascend by u and then by v.
Graph graph_of_links(Vec<double> vertex_values, Vec<Link> links);

Graph graph_of_points(const Points& points, Reach reach);

// `distances` is in condensed order, and must outlive the graph.
Graph graph_of_distances(Vec<double> vertex_values, const double* distances, Reach reach);

}  // namespace cuppers
