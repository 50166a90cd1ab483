#include "flag/extend.hpp"

#include "flag/matching.hpp"
#include "flag/simplex_table.hpp"

namespace cuppers {

Vec<Index> extend(const Graph& graph, std::size_t top, std::size_t degree, Index p,
                  Span<const Index> rows, double end) {
    if (degree == 0) return {rows.begin(), rows.end()};  // the core has every vertex
    job().begin("extending the cocycle");
    const std::size_t size = degree + 1;
    SimplexTable support(size);
    Vec<Index> coefficients;
    // A value can spread only to simplices that share a vertex with the support.
    Vec<char> touched(graph.vertex_count, 0);
    const auto set = [&](const Index* simplex, Index coefficient) {
        if (!support.insert(simplex).second) return;
        coefficients.push_back(coefficient);
        for (std::size_t i = 0; i < size; ++i) touched[simplex[i]] = 1;
    };
    for (const Index* row = rows.first; row < rows.last; row += size + 1) set(row, row[size]);

    const auto solve = [&](const Vertices& simplex, Index partner) {
        if (!touched[partner]) return;
        Vertices coface(simplex);
        const std::size_t own = coface.insert(partner);
        Index sum = 0;
        for (std::size_t i = 0; i <= size; ++i) {
            if (i == own) continue;
            const Index face = support.find(coface.without(i).begin());
            if (face != none) sum += (i + own) % 2 ? coefficients[face] : p - coefficients[face];
        }
        if (sum % p) set(simplex.begin(), sum % p);
    };
    with_lunes(graph, [&](auto lunes) {
        Matching<typename decltype(lunes)::type> matching(graph, top);
        Pace pace;
        for (Index rank = 0; rank < graph.edge_count(); ++rank, pace.step(16)) {
            const Edge edge = graph.edge(rank);
            if (!touched[edge.u] && !touched[edge.v]) continue;
            if (graph.length(rank, edge) >= end) break;
            if (matching.open(rank, edge)) matching.for_each_pair(size, solve);
        }
    });

    Vec<Index> extended;
    extended.reserve(coefficients.size() * (size + 1));
    for (Index simplex = 0; simplex < support.size(); ++simplex) {
        extended.insert(extended.end(), support[simplex].begin(), support[simplex].end());
        extended.push_back(coefficients[simplex]);
    }
    return extended;
}

}  // namespace cuppers
