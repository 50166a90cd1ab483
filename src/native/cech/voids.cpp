#include "cech/voids.hpp"

namespace cuppers::cech {

void find_sides(Complex& complex, std::size_t dimension) {
    const Vec<Index>& faces = complex[dimension].faces;
    if (faces.empty()) return;
    Vec<Arc>& sides = complex.layers[dimension - 1].sides;
    sides.resize(complex[dimension - 1].size());
    const int workers = std::min(workers_for(faces.size()), 4);
    parallel_for(std::size_t(workers), workers, [&](std::size_t share, int) {
        const std::size_t first = sides.size() * share / std::size_t(workers);
        const std::size_t size = sides.size() * (share + 1) / std::size_t(workers) - first;
        std::fill_n(sides.data() + first, size, Arc{none, none});
        Arc unwanted{};
        Pace pace;
        for (Index cell = 0; cell < complex[dimension].size(); ++cell, pace.step())
            for (std::size_t i = 0; i <= dimension; ++i) {
                const Index wall = faces[cell * (dimension + 1) + i];
                Arc& own = wall - first < size ? sides[wall] : unwanted;
                own = {cell, own.plus};
            }
    });
}

Cage cage_of(const Complex& complex, Index cell, double t, Index p) {
    job().begin("finding the cage");
    const std::size_t top = complex.layers.size() - 1;
    const Layer& walls = complex[top - 1];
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
            const Arc sides = walls.sides[wall.cell];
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
