#include "cohomology/pairs.hpp"

#include "complex/heap.hpp"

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
    const Index outside = complex[q + 1].size(), walls = complex[q].size();
    Vec<Index> parent = first_cells(outside + 1);
    Pace pace;
    const auto remove = [&](Index first, const Vec<Arc>& sides) {
        for (auto i = Index(sides.size()); i-- > 0; pace.step()) {
            if (i >= lead) {
                prefetch(&parent[std::min(sides[i - lead].plus, outside)]);
                prefetch(&parent[std::min(sides[i - lead].minus, outside)]);
            }
            const Index a = root(parent, std::min(sides[i].plus, outside));
            const Index b = root(parent, std::min(sides[i].minus, outside));
            parent[std::min(a, b)] = std::max(a, b);
            visit(first + i, std::min(a, b), std::max(a, b));
        }
    };
    if (complex.fine) return remove(0, complex[q].sides);
    // A half at a time, since this comes at the peak of memory.
    const Index half = walls / 2;
    remove(half, find_sides(complex, half, walls - half));
    trim_after_step(complex);
    remove(0, find_sides(complex, 0, half));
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
    // For each piece, the first edge whose loop dies in it. A wall that neither kills a loop nor
    // closes a void wraps around a periodic space, and counts as the loop of the earliest edge.
    Vec<Index> first_loop(complex[3].size() + 1, none);
    remove_walls(complex, 2, [&](Index wall, Index a, Index b) {
        const Index first = first_loop[a];
        if (a == b)
            first_loop[a] = loops.owner[wall] == none ? 0 : std::min(first, loops.owner[wall]);
        if (a == b || first == 0 ||
            (first != none && complex[1].values[first] <= complex[2].values[wall]))
            walls.mark(wall);
        first_loop[b] = std::min(first_loop[b], first_loop[a]);
    });
    return walls;
}

}  // namespace cuppers
