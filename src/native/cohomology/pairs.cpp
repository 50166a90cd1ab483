#include "cohomology/pairs.hpp"

#include <cmath>

namespace cuppers {
namespace {

// How far ahead a parent is fetched.
constexpr Index lead = 24;

Index root(Vec<Index>& parent, Index v) {
    while (parent[v] != v) v = parent[v] = parent[parent[v]];
    return v;
}

// Takes the walls away from the last to the first, and calls visit(wall, a, b) with the latest top
// cells of the pieces on its two sides, where a ≤ b. The outside is later than all.
template <class Visit>
void remove_walls(const Complex& complex, std::size_t q, Visit visit) {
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
        parent[std::min(a, b)] = std::max(a, b);
        visit(wall, std::min(a, b), std::max(a, b));
    }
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
    remove_walls(complex, q, [&](Index wall, Index a, Index b) {
        if (a != b) pairs.pair(wall, a);
    });
    return pairs;
}

Marks walls_of_looped_voids(const Complex& complex, const Pairs& loops) {
    Marks walls(complex[2].size(), false);
    // For each piece, the first birth of a loop that dies in it. A wall that neither kills a loop
    // nor closes a void wraps around a periodic space, and counts as a loop that is always there.
    Vec<double> first_loop(complex[3].size() + 1, INFINITY);
    remove_walls(complex, 2, [&](Index wall, Index a, Index b) {
        if (a == b) {
            const Index edge = loops.owner[wall];
            first_loop[a] =
                std::min(first_loop[a], edge == none ? -INFINITY : complex[1].values[edge]);
        }
        if (a == b || first_loop[a] <= complex[2].values[wall]) walls.mark(wall);
        first_loop[b] = std::min(first_loop[b], first_loop[a]);
    });
    return walls;
}

}  // namespace cuppers
