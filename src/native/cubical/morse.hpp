// A grid with its pairs, and its critical cubes as the cells of the core.
#pragma once

#include "cubical/pairing.hpp"
#include "support/field.hpp"

namespace cuppers::cubical {

// The critical cubes of one dimension.
struct Cells {
    Vec<Cube> cubes;    // as the pairing lists them, which is the fastest order to visit them in
    Vec<Index> cell;    // for each of those, its place in the core
    Vec<Index> listed;  // the inverse

    Cube cube_of(Index core_cell) const { return cubes[listed[core_cell]]; }
};

struct Morse {
    // Whether a path that goes this way leads on from a cube, through its partner. A path down
    // leaves by a coface, and comes to the other faces of that.
    bool leads_on(Cube cube, Fate fate, Way way) const {
        return !fate.absent() && !fate.critical() &&
               !(grid.open(cube, way) & only(fate.move().axis));
    }

    // For such a cube, calls visit(other, negative) for each cube of the chain that replaces it.
    template <class Visit>
    void for_each_next(Cube cube, Move move, Way way, Visit visit) const {
        const Cube partner = grid.neighbour(cube, move);
        // Opposite faces have opposite signs.
        visit(grid.neighbour(partner, {move.axis, !move.upper}), false);
        const bool own = move.negative(cube.axes);
        for (Axes rest = grid.open(cube, way); rest; rest &= rest - 1)
            for (const bool upper : {false, true}) {
                const Move side{lowest_bit(rest), upper};
                visit(grid.neighbour(partner, side), side.negative(partner.axes) == own);
            }
    }

    Grid grid;
    Field field;
    Pairing pairing;
    std::vector<Cells> cells;
};

}  // namespace cuppers::cubical
