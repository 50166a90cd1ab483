#include "cech/voids.hpp"

namespace cuppers::cech {

Cage cage_of(const Complex& complex, Index cell, double t, Index p) {
    job().begin("finding the cage");
    const std::size_t top = complex.layers.size() - 1;
    const Layer& walls = complex[top - 1];
    const Vec<Arc>& sides_of =
        complex.cage_sides.get([&] { return find_sides(complex, 0, walls.size()); });
    struct Placed {
        Index cell;
        bool is_negative;
        Shift shift;
    };
    // Facet i of a cell, which starts at its second corner if it lacks the first.
    const auto facet = [&](Placed of, std::size_t i) {
        const Shift start = shift_of_corner(complex, top, of.cell, i == 0);
        return Placed{complex.face(top, of.cell, i), of.is_negative != bool(i % 2),
                      Shift(Index(of.shift) + Index(start))};
    };
    Vec<Placed> region{{cell, false, 0}}, met;
    Marks reached(complex[top].size(), false);
    reached.mark(cell);
    Pace pace;
    for (std::size_t next = 0; next < region.size(); ++next, pace.step(8))
        for (std::size_t i = 0; i <= top; ++i) {
            const Placed wall = facet(region[next], i);
            if (walls.values[wall.cell] <= t) {
                met.push_back(wall);
                continue;
            }
            const Arc sides = sides_of[wall.cell];
            const Index other = sides.plus == region[next].cell ? sides.minus : sides.plus;
            if (other == none || reached(other)) continue;
            reached.mark(other);
            std::size_t j = 0;
            while (complex.face(top, other, j) != wall.cell) ++j;
            const Placed back = facet({other, false, 0}, j);
            region.push_back({other, wall.is_negative == back.is_negative,
                              Shift(Index(wall.shift) - Index(back.shift))});
        }

    // A wall that has the region on both sides is met twice, with opposite signs.
    std::sort(met.begin(), met.end(), [](Placed a, Placed b) { return a.cell < b.cell; });
    Cage cage;
    for (std::size_t i = 0; i < met.size(); ++i) {
        if (i + 1 < met.size() && met[i + 1].cell == met[i].cell) {
            ++i;
            continue;
        }
        cage.walls.push_back({met[i].cell, Field(p).sign(met[i].is_negative)});
        cage.shifts.push_back(met[i].shift);
    }
    return cage;
}

}  // namespace cuppers::cech
