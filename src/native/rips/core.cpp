#include "rips/core.hpp"

#include <cfloat>

#include "rips/choice.hpp"
#include "rips/listed.hpp"
#include "rips/searched.hpp"

namespace cuppers {

RipsCore::RipsCore(RipsInput input, RipsOptions options)
    : options_(options), input_(std::move(input)) {
    options_.threshold = std::min(options.threshold, DBL_MAX);
    job().begin("merging repeated points", 0);
    std::visit(
        [&](auto& data) {
            if constexpr (!std::is_same_v<decltype(data), SparseDistances&>) {
                repeats_ = Repeats(data);
                if (repeats_.any()) data = repeats_.merged(data);
            }
        },
        input_);

    if (const Points* points = std::get_if<Points>(&input_)) tree_ = tree_for(*points, options_);
    if (tree_) {
        options_.threshold = std::min(options_.threshold, 1e300);  // which leaves room for margins
        complex = std::make_shared<Complex>(shrink(*tree_, options_.top, options_.threshold));
        rows = repeats_.rows(tree_->rows());
        return;
    }
    last_death_ = guess_last_death(input_, options_);
    const Graph graph = make_graph();
    complex = std::make_shared<Complex>(shrink(graph, options_.top));
    rows = repeats_.rows(graph.rows);
    stops_early = graph.stops_early;
}

Graph RipsCore::make_graph() const {
    // With nothing above loops, the edges can stop before they are sorted.
    const Reach reach{options_.threshold, options_.relative,
                      options_.top == 2 ? last_death_ : INFINITY};
    try {
        Graph graph = std::visit([&](const auto& data) { return graph_of(data, reach); }, input_);
        if (options_.top > 2) stop_after_births(graph, options_.top, last_death_);
        return graph;
    } catch (const TooLarge&) {
        throw TooManyEdges();
    }
}

Vec<Index> RipsCore::extend(std::size_t degree, Span<const Index> terms, double end) const {
    const Graph* const graph =
        tree_ || degree == 0 ? nullptr : &graph_.get([&] { return make_graph(); });
    job().begin("extending the cocycle", graph ? 0.9 : 0);
    const Index vertex_count = std::visit([](const auto& data) { return size_of(data); }, input_);
    Extension cocycle(vertex_count, degree, Field(options_.p), terms);
    if (graph)
        cuppers::extend(*graph, options_.top, cocycle, end);
    else if (degree > 0)
        cuppers::extend(*tree_, options_.top, cocycle,
                        std::min(end, std::nextafter(options_.threshold, INFINITY)));
    return repeats_.spread(cocycle, rows);
}

Vec<Link> RipsCore::edges(double end) const {
    Vec<Link> links;
    Pace pace;
    if (tree_) {
        const double reach = std::min(end, std::nextafter(options_.threshold, INFINITY));
        Vec<Near> near;
        for (Index u = 0; u < tree_->size(); ++u, pace.step(64 + near.size())) {
            tree_->nearest(u, reach, near);
            for (const Near v : near)
                if (u < v.point) links.push_back({u, v.point, v.length});
        }
        sort_links(links);
        return links;
    }
    const Graph& graph = graph_.get([&] { return make_graph(); });
    for (Index rank = 0; rank < graph.edge_count(); ++rank, pace.step()) {
        const Edge edge = graph.edge(rank);
        const double length = graph.length(rank, edge);
        if (length >= end) break;
        links.push_back({edge.u, edge.v, length});
    }
    return links;
}

}  // namespace cuppers
