#include "flag/scan.hpp"

#include "flag/matching.hpp"

namespace cuppers {
namespace {

template <class Lunes>
void scan_edge(Matching<Lunes>& matching, Index rank, Edge edge, Scan& found,
               Vec<Index>& critical) {
    found.centres[rank] = matching.find_critical(rank, edge, [&](const Vertices& simplex) {
        const auto record = [&] {
            critical.push_back(rank);
            critical.push_back(Index(simplex.size()));
            critical.insert(critical.end(), simplex.begin(), simplex.end());
        };
        portably(record);  // out of line, as it is rare
    });
}

// Calls edges(task, lunes, visit), which calls visit(rank, edge) for each edge of the task.
template <class Lunes, class Edges>
Scan scan_tasks(const Graph& graph, std::size_t top, std::size_t tasks, Edges edges) {
    Scan found{Vec<Index>(graph.edge_count()), Vec<Vec<Index>>(tasks)};
    int workers = workers_for(std::size_t(graph.edge_count()) * 8 * top);
    if (graph.dense()) {  // each has its own sets, which must not outweigh the edges
        const double sets = double(graph.vertex_count) * graph.vertex_count / 8;
        workers = int(std::min(double(workers), 1 + (64e6 + 16.0 * graph.edge_count()) / sets));
    }
    PerWorker<Matching<Lunes>> matchings(workers);
    parallel_for(tasks, workers, [&](std::size_t task, int worker) {
        Matching<Lunes>& matching = matchings.get(worker, graph, top);
        Vec<Index> critical;
        accelerated([&] {
            edges(task, matching.lunes,
                  [&](Index rank, Edge edge) { scan_edge(matching, rank, edge, found, critical); });
        });
        found.critical[task] = std::move(critical);
    });
    return found;
}

template <std::size_t Width>
Scan scan_by_rank(const Graph& graph, std::size_t top) {
    const std::size_t count = graph.edge_count();
    const std::size_t share = std::clamp<std::size_t>(count / 128, 256, 8192);
    return scan_tasks<GlobalLunes<Width>>(
        graph, top, (count + share - 1) / share, [&](std::size_t task, auto&, auto visit) {
            const auto last = Index(std::min(count, (task + 1) * share));
            for (auto rank = Index(task * share); rank < last; ++rank)
                visit(rank, graph.edge(rank));
        });
}

Scan scan_by_vertex(const Graph& graph, std::size_t top) {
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

}  // namespace

Scan scan(const Graph& graph, std::size_t top) {
    job().begin("scanning lunes");
    if (!graph.dense()) return scan_by_vertex(graph, top);
    const std::size_t words = words_for(graph.vertex_count);
    if (words <= 1) return scan_by_rank<1>(graph, top);
    if (words <= 4) return scan_by_rank<4>(graph, top);
    if (words <= 8) return scan_by_rank<8>(graph, top);
    if (words <= 16) return scan_by_rank<16>(graph, top);
    if (words > 24 && words <= 32) return scan_by_rank<32>(graph, top);
    return scan_by_rank<0>(graph, top);
}

}  // namespace cuppers
