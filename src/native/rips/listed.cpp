#include "rips/listed.hpp"

#include <queue>

#include "rips/closure.hpp"
#include "rips/lunes.hpp"
#include "rips/matching.hpp"

namespace cuppers {
namespace {

// What the pass over every edge finds. Edges are independent of each other there, and what is found
// is kept in their order, so threads change nothing.
struct Scan {
    Vec<Index> centres;  // of each edge's lune; `none` if it is empty
    Vec<CriticalSimplices> critical;
};

// Each worker's sets must not outweigh the edges.
int workers_to_scan(const Graph& graph, std::size_t top) {
    const int workers = workers_for(std::size_t(graph.edge_count()) * 8 * top);
    if (!graph.dense()) return workers;
    const double sets = double(graph.vertex_count) * graph.vertex_count / 8;
    return int(std::min(double(workers), 1 + (64e6 + 16.0 * graph.edge_count()) / sets));
}

// Calls edges(task, lunes, visit), which calls visit(rank, edge) for each edge of the task.
template <class Lunes, class Edges>
Scan scan_tasks(const Graph& graph, std::size_t top, std::size_t tasks, Edges edges) {
    Scan found{Vec<Index>(graph.edge_count()), Vec<CriticalSimplices>(tasks)};
    const int workers = workers_to_scan(graph, top);
    PerWorker<Matching<Lunes>> matchings(workers);
    parallel_for(tasks, workers, [&](std::size_t task, int worker) {
        Matching<Lunes>& matching = matchings.get(worker, top, graph);
        CriticalSimplices critical;
        const auto scan_edge = [&](Index rank, Edge edge) {
            found.centres[rank] = matching.find_critical(rank, edge, [&](const Vertices& simplex) {
                const auto record = [&] { critical.add(rank, simplex); };
                portably(record);  // out of line, as it is rare
            });
        };
        accelerated([&] { edges(task, matching.lunes, scan_edge); });
        found.critical[task] = std::move(critical);
    });
    return found;
}

template <std::size_t Width>
Scan scan_by_rank(const Graph& graph, std::size_t top, std::size_t first) {
    const std::size_t count = graph.edge_count();
    const std::size_t share = std::clamp<std::size_t>((count - first) / 128, 256, 8192);
    const std::size_t tasks = (count - first + share - 1) / share;
    return scan_tasks<GlobalLunes<Width>>(graph, top, tasks, [&](auto task, auto&, auto visit) {
        const auto last = Index(std::min(count, first + (task + 1) * share));
        for (auto rank = Index(first + task * share); rank < last; ++rank)
            visit(rank, graph.edge(rank));
    });
}

// The edges of a dense graph, from the rank `first` on.
Scan scan_dense(const Graph& graph, std::size_t top, std::size_t first) {
    const std::size_t words = words_for(graph.vertex_count);
    if (words <= 1) return scan_by_rank<1>(graph, top, first);
    if (words <= 4) return scan_by_rank<4>(graph, top, first);
    if (words <= 8) return scan_by_rank<8>(graph, top, first);
    if (words <= 16) return scan_by_rank<16>(graph, top, first);
    if (words > 24 && words <= 32) return scan_by_rank<32>(graph, top, first);
    return scan_by_rank<0>(graph, top, first);
}

Scan scan_sparse(const Graph& graph, std::size_t top) {
    const std::size_t count = graph.vertex_count, share = 64;
    return scan_tasks<LocalLunes>(
        graph, top, (count + share - 1) / share, [&](std::size_t task, auto& lunes, auto visit) {
            Pace pace;
            const auto last = Index(std::min(count, (task + 1) * share));
            for (auto hub = Index(task * share); hub < last; ++hub)
                for (const Neighbour next : graph.neighbours[hub]) {
                    const Edge edge{std::min(hub, next.vertex), std::max(hub, next.vertex)};
                    if (lunes.hub_of(edge) == hub) {
                        visit(next.rank, edge);
                        pace.step(16);
                    }
                }
        });
}

// The source that a Closure asks. An edge's time is its rank.
template <class Lunes>
class ListedEdges {
  public:
    using Time = Index;

    ListedEdges(const Graph& graph, std::size_t top, const Vec<Index>& centres)
        : graph_(graph), top_(top), centres_(centres) {}

    Time time(Index u, Index v) const { return graph_.rank(u, v); }
    Edge edge(Time rank) const { return graph_.edge(rank); }
    double length(Time rank) const { return graph_.length(rank, edge(rank)); }
    Vec<Item> order(const Vec<Time>& ranks) const {
        return order_by_key(ranks.size(), graph_.edge_count(), [&](Index i) { return ranks[i]; });
    }
    std::optional<Index> centre(Time rank) const { return centres_[rank]; }
    void ask(const Question<Time>& question) { waiting_.push(question); }

    // A lune only ever asks for edges no later than its own, so they are opened backwards.
    template <class SimplexOf, class Join>
    bool answer(SimplexOf simplex_of, Join join) {
        if (waiting_.empty()) return false;
        const Question<Time> question = waiting_.top();
        const Time rank = question.time;
        waiting_.pop();
        if (!matching_) matching_.emplace(top_, graph_);
        if (std::exchange(open_, rank) != rank) matching_->open(rank, edge(rank));
        const Vertices simplex = simplex_of(question);
        join(question, accelerated([&] { return matching_->partner(simplex); }));
        return true;
    }

  private:
    const Graph& graph_;
    std::size_t top_;
    const Vec<Index>& centres_;
    std::priority_queue<Question<Time>, Vec<Question<Time>>> waiting_;
    std::optional<Matching<Lunes>> matching_;
    Time open_ = none;
};

}  // namespace

void stop_after_births(Graph& graph, std::size_t top, double last_death) {
    if (!graph.dense()) return;
    const std::size_t count = graph.edge_count();
    const auto is_early = [&](const Item& item) {
        const auto rank = Index(&item - graph.edges.data());
        return graph.length(rank, graph.edge(rank)) <= last_death;
    };
    const auto guess =
        std::size_t(std::partition_point(graph.edges.begin(), graph.edges.end(), is_early) -
                    graph.edges.begin());
    if (guess > count / 8 * 7) return;

    job().begin("looking for late births", 0.15);
    std::size_t stop = guess;
    // A quarter as many edges again leave the last class time to die.
    for (const CriticalSimplices& some : scan_dense(graph, top - 1, guess / 8 * 7).critical)
        some.for_each([&](std::size_t rank, auto&&) { stop = std::max(stop, rank / 4 * 5 + 16); });
    if (stop >= count) return;
    graph.edges.resize(stop);
    graph.stops_early = true;
}

Complex shrink(const Graph& graph, std::size_t top) {
    job().begin("scanning lunes", 0.8);
    Scan found = graph.dense() ? scan_dense(graph, top, 0) : scan_sparse(graph, top);
    job().begin("closing the core");
    return with_lunes(graph, [&](auto lunes) {
        ListedEdges<typename decltype(lunes)::type> edges(graph, top, found.centres);
        Closure closure(edges, top);
        for (CriticalSimplices& some : found.critical) {
            some.for_each(
                [&](Index rank, const Vertices& simplex) { closure.take(simplex, rank); });
            some = CriticalSimplices();
        }
        closure.finish();
        return std::move(closure).core(graph.vertex_values);
    });
}

void extend(const Graph& graph, std::size_t top, Extension& cocycle, double end) {
    with_lunes(graph, [&](auto lunes) {
        Matching<typename decltype(lunes)::type> matching(top, graph);
        Pace pace;
        const Index count = graph.edge_count();
        for (Index rank = 0; rank < count; ++rank, pace.step(16, rank, count)) {
            const Edge edge = graph.edge(rank);
            if (!cocycle.touches(edge.u) && !cocycle.touches(edge.v)) continue;
            if (graph.length(rank, edge) >= end) break;
            if (matching.open(rank, edge)) cocycle.solve(matching);
        }
    });
}

}  // namespace cuppers
