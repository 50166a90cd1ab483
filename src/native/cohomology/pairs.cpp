#include "cohomology/pairs.hpp"

namespace cuppers {
namespace {

// How far ahead a parent is fetched.
constexpr Index lead = 24;

Index root(Vec<Index>& parent, Index v) {
    while (parent[v] != v) v = parent[v] = parent[parent[v]];
    return v;
}

}  // namespace

Pairs join_vertices(const Complex& complex, Vec<Index>* elders) {
    Pairs pairs(complex, 0);
    Vec<Index> parent = first_cells(complex[0].size());
    if (elders) elders->assign(parent.size(), none);
    const Index count = complex[1].size();
    Pace pace;
    for (Index edge = 0; edge < count; ++edge, pace.step()) {
        if (count - edge > lead) {
            prefetch(&parent[complex.ends(edge + lead).plus]);
            prefetch(&parent[complex.ends(edge + lead).minus]);
        }
        const auto [head, tail] = complex.ends(edge);
        const Index a = root(parent, head), b = root(parent, tail);
        if (a == b) continue;
        const Index elder = std::min(a, b), younger = std::max(a, b);
        parent[younger] = elder;
        pairs.pair(younger, edge);
        if (elders) (*elders)[younger] = elder;
    }
    return pairs;
}

Pairs join_top_cells(const Complex& complex, std::size_t q) {
    Pairs pairs(complex, q);
    const Vec<Arc>& sides = complex[q].sides;
    const Index outside = complex[q + 1].size();
    Vec<Index> parent = first_cells(outside + 1);
    Pace pace;
    for (Index wall = complex[q].size(); wall-- > 0; pace.step()) {
        if (wall >= lead) {
            prefetch(&parent[std::min(sides[wall - lead].plus, outside)]);
            prefetch(&parent[std::min(sides[wall - lead].minus, outside)]);
        }
        const Index a = root(parent, std::min(sides[wall].plus, outside));
        const Index b = root(parent, std::min(sides[wall].minus, outside));
        if (a == b) continue;
        parent[std::min(a, b)] = std::max(a, b);
        pairs.pair(wall, std::min(a, b));
    }
    return pairs;
}

}  // namespace cuppers
