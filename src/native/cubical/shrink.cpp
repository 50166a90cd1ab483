#include "cubical/shrink.hpp"

#include "cubical/arcs.hpp"
#include "cubical/fine.hpp"
#include "cubical/flow.hpp"
#include "cubical/pieces.hpp"

namespace cuppers::cubical {
namespace {

Cells sort_cells(Critical critical, Layer& layer) {
    const std::size_t count = critical.cubes.size();
    const Vec<Item> order = order_by_value(count, [&](Index i) { return critical.values[i]; });
    Cells cells{std::move(critical.cubes), Vec<Index>(count), Vec<Index>(count)};
    layer.values.resize(count);
    in_stretches(count, [&](std::size_t first, std::size_t last) {
        for (Index cell = Index(first); cell < last; ++cell) {
            const Index listed = id_of(order[cell]);
            cells.listed[cell] = listed;
            cells.cell[listed] = cell;
            layer.values[cell] = critical.values[listed];
        }
    });
    return cells;
}

// The boundaries of the cells of dimension q in the core, or going up their coboundaries.
Lists<Term> trace(const Morse& morse, std::size_t q, Way way) {
    const Cells& cells = morse.cells[q];
    Flow flow(morse, way == Way::down ? q - 1 : q + 1, way);
    const std::size_t count = cells.cubes.size();
    const std::size_t share = std::clamp<std::size_t>(count / 16, 1, 8192);
    std::vector<Lists<Term>> found((count + share - 1) / share);
    const int workers = workers_for(morse.grid.places);
    PerWorker<Flow::Follower> followers(workers);
    parallel_for(found.size(), workers, [&](std::size_t task, int worker) {
        Flow::Follower& follower = followers.get(worker, flow);
        Lists<Term> piece;
        for (std::size_t k = task * share; k < std::min(count, (task + 1) * share); ++k) {
            for (const Term term : follower.around(cells.cubes[k])) piece.items.push_back(term);
            piece.close();
        }
        found[task] = std::move(piece);
    });
    return rearranged(found, share, [&](std::size_t k) { return cells.cell[k]; });
}

// Paths down from a cell of dimension q fill q dimensions, and paths up from its faces d - q + 1.
Lists<Term> boundaries(const Morse& morse, std::size_t q) {
    if (2 * q <= morse.grid.dimension + 1) return trace(morse, q, Way::down);
    const Lists<Term> cofaces = trace(morse, q - 1, Way::up);
    return Lists<Term>::gather(morse.cells[q].cubes.size(), [&](auto put) {
        for (Index face = 0; face < cofaces.size(); ++face)
            for (const Term term : cofaces[face]) put(term.cell, Term{face, term.coefficient});
    });
}

}  // namespace

Complex shrink(Grid grid, std::size_t top, Index p) {
    std::vector<Critical> critical(std::min<std::size_t>(top, grid.dimension) + 1);
    Pairing pairing(grid, critical);
    Morse morse{std::move(grid), Field(p), std::move(pairing), {}};

    Complex core;
    core.layers.resize(critical.size());
    for (std::size_t q = 0; q < critical.size(); ++q)
        morse.cells.push_back(sort_cells(std::move(critical[q]), core.layers[q]));
    job().begin("following paths");
    for (std::size_t q = 1; q < critical.size(); ++q) {
        if (q == 1)
            core.layers[q].ends = arcs_of(morse, Way::down);
        else if (q == morse.grid.dimension)
            core.layers[q - 1].sides = arcs_of(morse, Way::up);
        else
            core.layers[q].boundaries = boundaries(morse, q);
    }
    core.fine = std::make_shared<FineGrid>(std::move(morse));
    return core;
}

}  // namespace cuppers::cubical
