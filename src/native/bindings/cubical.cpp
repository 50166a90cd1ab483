#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include "bindings/bindings.hpp"
#include "cubical/fine.hpp"
#include "cubical/plane.hpp"
#include "cubical/shrink.hpp"

namespace cuppers {
namespace {

using namespace cubical;
using Row = Vec<std::int64_t>;

const FineGrid& grid_under(const Complex& core) {
    return dynamic_cast<const FineGrid&>(*core.fine);
}

// Rows of doubled coordinates and a coefficient.
Row list_cubes(const Grid& grid, const Vec<CubeTerm>& terms) {
    Row rows;
    rows.reserve(terms.size() * (grid.dimension + 1));
    Pace pace;
    for (const CubeTerm& term : terms) {
        for (unsigned axis = 0; axis < grid.dimension; ++axis)
            rows.push_back(2 * std::int64_t(grid.position(term.cube.corner, axis) - 1) +
                           (term.cube.axes >> axis & 1));
        rows.push_back(term.coefficient);
        pace.step();
    }
    return rows;
}

}  // namespace

void bind_cubical(nb::module_& module) {
    using Values = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
    module.def(
        "shrink_grid",
        [](const Values& padded, Axes periodic, bool are_top, std::size_t top, Index p,
           nb::handle watch) {
            const std::vector<std::size_t> shape(padded.shape_ptr(),
                                                 padded.shape_ptr() + padded.ndim());
            return with_job(watch, [&] {
                return shrink(Grid(padded.data(), shape, periodic, are_top), top, p);
            });
        },
        nb::arg().noconvert(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
        nb::keep_alive<0, 1>());

    module.def("plane_modules", [](const Input<double, 2>& padded, bool are_top, std::size_t maxdim,
                                   double min_length, nb::handle watch) {
        return with_job(watch, [&] {
            const Grid grid(padded.data(), {padded.shape(0), padded.shape(1)}, 0, are_top);
            return plane_modules(grid, maxdim, min_length);
        });
    });

    module.def("grid_entries", [](const Complex& core, std::size_t q, const Input<Index, 1>& cells,
                                  nb::handle watch) {
        const Morse& morse = grid_under(core).morse;
        const Grid& grid = morse.grid;
        Row rows = with_job(watch, [&] {
            Row found(cells.size() * grid.dimension);
            in_stretches(cells.size(), [&](std::size_t first, std::size_t last) {
                for (std::size_t i = first; i < last; ++i) {
                    const Index place = grid.holder(morse.cells[q].cube_of(cells.data()[i]));
                    for (unsigned axis = 0; axis < grid.dimension; ++axis)
                        found[i * grid.dimension + axis] = grid.position(place, axis) - 1;
                }
            });
            return found;
        });
        return to_rows(std::move(rows), grid.dimension);
    });

    module.def("grid_cubes", [](const Complex& core, std::size_t q, const Input<Index, 2>& terms,
                                bool cochain, double end, nb::handle watch) {
        const FineGrid& fine = grid_under(core);
        Row rows = with_job(watch, [&] {
            Vec<Term> chain(terms.shape(0));
            for (std::size_t i = 0; i < chain.size(); ++i) chain[i] = {terms(i, 0), terms(i, 1)};
            const Way way = cochain ? Way::up : Way::down;
            return list_cubes(fine.morse.grid, fine.on_cubes(q, span_of(chain), way, end));
        });
        return to_rows(std::move(rows), fine.morse.grid.dimension + 1);
    });
}

}  // namespace cuppers
