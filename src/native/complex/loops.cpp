// Such a walk uses an edge of the cocycle's support, and is two shortest paths and one more edge
// from any of its vertices. So a search starts from one end of each such edge, goes half as far as
// the best walk yet, and then takes that vertex out of the graph.
#include "complex/loops.hpp"

#include <cmath>
#include <queue>

#include "support/field.hpp"

namespace cuppers {
namespace {

class Search {
  public:
    Search(const Network& network, const Index* cocycle, Field field)
        : network_(network),
          cocycle_(cocycle),
          field_(field),
          leaving_(arcs_by_tail(network)),
          visits_(network.vertex_count) {}

    // Whether an edge of the support at this vertex is still in the graph.
    bool meets_support(Index vertex) const {
        const auto counts = [&](Index arc) {
            return value(arc) != 0 && !visits_[head(arc)].removed;
        };
        return std::any_of(leaving_[vertex].begin(), leaving_[vertex].end(), counts);
    }

    void from(Index root) {
        reach(root, 0, none, 0);
        while (!queue_.empty()) {
            const auto [distance, vertex] = queue_.top();
            queue_.pop();
            if (2 * distance >= shortest_) break;
            if (!visits_[vertex].settled) settle(vertex);
        }
        queue_ = {};
        for (const Index vertex : reached_) visits_[vertex] = {};
        reached_.clear();
        visits_[root].removed = true;
    }

    Vec<Step> best;

  private:
    Index tail(Index arc) const { return network_.ends[arc]; }
    Index head(Index arc) const { return network_.ends[arc ^ 1]; }
    Index value(Index arc) const { return field_.negated_if(arc % 2, cocycle_[arc / 2]); }

    struct Visit {
        double distance = INFINITY;
        Index arc = none;  // the last of the path from the root
        Index value = 0;   // of the cocycle on that path
        bool settled = false, removed = false;
    };
    using Queued = std::pair<double, Index>;

    void reach(Index vertex, double distance, Index arc, Index path_value) {
        if (visits_[vertex].distance == INFINITY) reached_.push_back(vertex);
        visits_[vertex] = {distance, arc, path_value};
        queue_.emplace(distance, vertex);
    }

    void settle(Index vertex) {
        visits_[vertex].settled = true;
        const Visit own = visits_[vertex];
        for (const Index arc : leaving_[vertex]) {
            const Visit& next = visits_[head(arc)];
            const double distance = own.distance + network_.lengths[arc / 2];
            if (next.removed || (!next.settled && distance >= next.distance)) continue;
            if (next.settled && distance + next.distance >= shortest_) continue;
            const Index path_value = field_.plus(own.value, value(arc));
            if (!next.settled) {
                reach(head(arc), distance, arc, path_value);
            } else if (path_value != next.value) {
                shortest_ = distance + next.distance;
                close(arc);
            }
        }
        pace_.step(leaving_[vertex].size());
    }

    // The arcs from a vertex back to the root, each as it points away from the root.
    Vec<Index> path_to(Index vertex) const {
        Vec<Index> arcs;
        for (; visits_[vertex].arc != none; vertex = tail(arcs.back()))
            arcs.push_back(visits_[vertex].arc);
        return arcs;
    }

    void close(Index arc) {
        Vec<Index> out = path_to(tail(arc)), back = path_to(head(arc));
        while (!out.empty() && !back.empty() && out.back() == back.back()) {
            out.pop_back();
            back.pop_back();
        }
        best.clear();
        for (auto at = out.rbegin(); at != out.rend(); ++at) best.push_back({*at / 2, *at % 2});
        best.push_back({arc / 2, arc % 2});
        for (const Index each : back) best.push_back({each / 2, 1 - each % 2});
    }

    const Network& network_;
    const Index* cocycle_;
    Field field_;
    Lists<Index> leaving_;
    Vec<Visit> visits_;
    Vec<Index> reached_;
    std::priority_queue<Queued, Vec<Queued>, std::greater<Queued>> queue_;
    double shortest_ = INFINITY;
    Pace pace_;
};

}  // namespace

Lists<Index> arcs_by_tail(const Network& network) {
    return Lists<Index>::gather(network.vertex_count, [&](auto put) {
        for (Index arc = 0; arc < to_index(2 * std::size_t(network.edge_count)); ++arc)
            put(network.ends[arc], arc);
    });
}

Vec<Step> shortest_loop(const Network& network, const Index* cocycle, Index p) {
    job().begin("finding the loop");
    Search search(network, cocycle, Field(p));
    // The vertices with most edges of the support go first, so that few are needed.
    Vec<Index> degrees(network.vertex_count, 0), roots;
    for (std::size_t arc = 0; arc < 2 * std::size_t(network.edge_count); ++arc)
        if (cocycle[arc / 2] != 0 && degrees[network.ends[arc]]++ == 0)
            roots.push_back(network.ends[arc]);
    std::stable_sort(roots.begin(), roots.end(),
                     [&](Index a, Index b) { return degrees[a] > degrees[b]; });
    for (std::size_t i = 0; i < roots.size(); ++i) {
        if (search.meets_support(roots[i])) search.from(roots[i]);
        job().poll(double(i) / double(roots.size()));
    }
    return std::move(search.best);
}

}  // namespace cuppers
