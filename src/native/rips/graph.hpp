// The edges of a flag filtration in the order in which they arrive.
//
// An edge's rank is its place in that order: by length, and then by its vertices. Ranks are kept in
// a triangle only if the graph is small or has most of its edges, and else in lists of neighbours.
#pragma once

#include <algorithm>
#include <functional>
#include <tuple>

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

// An edge and its length. Such edges arrive in the order of this comparison.
struct Link {
    Index u, v;  // u < v
    double length;

    bool operator<(const Link& other) const {
        if (length != other.length) return length < other.length;
        return std::tie(u, v) < std::tie(other.u, other.v);
    }
    bool operator==(const Link& other) const { return u == other.u && v == other.v; }
};

// A view of the distances between all pairs of vertices. No edge arrives before its ends.
struct Distances {
    Span<const double> vertex_values;
    const double* lengths;  // in condensed order, with +∞ for no edge

    // For u < v.
    double operator()(Index u, Index v) const {
        return lengths[condensed(vertex_values.size(), u, v)];
    }
};

// The same for some pairs, which are distinct, have u < v, and ascend by u and then by v.
struct SparseDistances {
    Span<const double> vertex_values;
    const Index* ends;  // two for each pair
    Span<const double> lengths;
};

inline Index size_of(const Points& points) { return points.size; }
template <class Matrix>
Index size_of(const Matrix& matrix) {
    return to_index(matrix.vertex_values.size());
}

// Which edges a graph needs.
struct Reach {
    double threshold;  // inclusive, and finite
    // From the enclosing radius on the complex is a cone. Only relative cocycles need those edges.
    bool beyond_cone;
    double last_death;  // of a loop, as far as the caller can guess; or +∞, to stop nowhere early
};

Graph graph_of(const Points& points, Reach reach);
// The lengths must outlive the graph.
Graph graph_of(const Distances& matrix, Reach reach);
Graph graph_of(const SparseDistances& matrix, Reach reach);

}  // namespace cuppers
