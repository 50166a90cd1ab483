// The way in: from points, distances or a network to the core of their Rips filtration, and from
// the core's cocycles back to the whole complex.
//
// The same input and options always give the same core, whatever the threads or the free memory.
#pragma once

#include <optional>
#include <variant>

#include "complex/complex.hpp"
#include "rips/ball_tree.hpp"
#include "rips/graph.hpp"
#include "rips/repeats.hpp"

namespace cuppers {

using RipsInput = std::variant<Points, Distances, SparseDistances>;

struct RipsOptions {
    std::size_t top;  // the core keeps the cohomology ring through this dimension, which is over 0
    double threshold = INFINITY;  // inclusive
    bool relative = false;
    // If so, the caller checks the core as `stops_early` says. Classes are then mod `p`.
    bool may_stop_early = false;
    Index p = 2;
    // Tests put their own in the place of the engine's choice, and of its guess.
    std::optional<bool> search = {};
    std::optional<double> last_death = {};
};

// The list of edges would not fit in the memory.
struct TooManyEdges : TooLarge {};

class RipsCore {
  public:
    // The input's arrays must outlive it, if it is asked for more than the members below.
    RipsCore(RipsInput input, RipsOptions options);

    std::shared_ptr<Complex> complex;
    // The input's row for each vertex; or empty, if each is its own.
    Vec<Index> rows;
    // If so, it serves only if no class of a degree from 1 to top - 1 lives for ever in it.
    bool stops_early = false;

    bool is_searched() const { return tree_.has_value(); }

    // `terms` holds degree + 1 ascending vertices and a coefficient for each simplex of a cocycle.
    // So does the result, in any order of vertices, for the simplices whose value is below `end`.
    Vec<Index> extend(std::size_t degree, Span<const Index> terms, double end) const;
    // The edges below `end`, between vertices. Those of repeated points are left out.
    Vec<Link> edges(double end) const;

  private:
    Graph make_graph() const;

    RipsOptions options_;
    Repeats repeats_;
    RipsInput input_;  // without its repeats
    double last_death_ = INFINITY;
    std::optional<BallTree> tree_;
    Later<Graph> graph_;  // it is far larger than the core, so it is made again if it is wanted
};

}  // namespace cuppers
