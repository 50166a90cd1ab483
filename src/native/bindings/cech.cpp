#include "cech/cech.hpp"

#include "bindings/bindings.hpp"
#include "cech/voids.hpp"
#include "cech/wrapping.hpp"

namespace cuppers {
namespace {

// The last axis of `vectors` has the high part of a coordinate and its low part.
cech::Lattice to_lattice(const Input<double, 3>& vectors, const Input<double, 2>& duals) {
    cech::Lattice lattice{duals.shape(0), duals.shape(1), {}, {}};
    lattice.duals.assign(duals.data(), duals.data() + duals.size());
    for (std::size_t i = 0; i < duals.size(); ++i)
        lattice.vectors.push_back({vectors.data()[2 * i], vectors.data()[2 * i + 1]});
    return lattice;
}

// `turns` has the multiples of the lattice vectors that take each point into the cell.
cech::Balls to_balls(const Input<double, 2>& points, const Input<double, 1>& radii,
                     const Input<std::int64_t, 2>& turns, const cech::Lattice& lattice) {
    cech::Balls balls{points.shape(1), lattice.size > 0, radii.size() > 0};
    balls.high.reserve(points.size());
    Vec<cech::Twofold> centre(balls.dimension);
    Pace pace;
    for (Index row = 0; row < to_index(points.shape(0)); ++row, pace.step(centre.size())) {
        for (std::size_t axis = 0; axis < centre.size(); ++axis)
            centre[axis] = {points(row, axis), 0};
        for (std::size_t j = 0; j < lattice.size; ++j)
            lattice.move(centre.data(), j, double(turns(row, j)));
        balls.add(centre.data(), balls.is_weighted ? radii(row) : 0, row, 0);
    }
    return balls;
}

// A row for each shift, with the multiple of each of so many lattice vectors.
Output<std::int64_t> turns_of(const Vec<cech::Shift>& shifts, std::size_t count) {
    Vec<std::int64_t> turns;
    for (cech::Shift shift : shifts)
        for (std::size_t j = 0; j < count; ++j) turns.push_back(cech::pop_turns(shift));
    return to_array(std::move(turns), {shifts.size(), count});
}

}  // namespace

void bind_cech(nb::module_& module) {
    module.def("cech_complex", [](const Input<double, 1>& radii, const Input<double, 2>& points,
                                  const Input<std::int64_t, 2>& turns,
                                  const Input<double, 3>& vectors, const Input<double, 2>& duals,
                                  std::vector<double> box, bool may_list, std::size_t top,
                                  double threshold, nb::handle watch) {
        cech::Request request{top, threshold, {}};
        if (may_list) request.box = std::move(box);
        cech::Filtered made = with_job(watch, [&] {
            const cech::Lattice lattice = to_lattice(vectors, duals);
            return cech::cech_complex(to_balls(points, radii, turns, lattice), lattice, request);
        });
        return nb::make_tuple(std::move(made.complex), made.is_triangulated);
    });
    module.def("corner_turns", [](const Complex& complex, std::size_t q,
                                  const Input<Index, 1>& cells, std::size_t count) {
        Vec<cech::Shift> shifts;
        for (std::size_t k = 0; k < cells.size(); ++k)
            for (std::size_t i = 0; i <= q; ++i)
                shifts.push_back(cech::shift_of_corner(complex, q, cells(k), i));
        return turns_of(shifts, count);
    });
    module.def("folded_loop",
               [](const Complex& complex, const Input<double, 2>& places,
                  const Input<double, 3>& vectors, const Input<double, 2>& duals,
                  const Input<Index, 2>& terms, double end, Index p, nb::handle watch) {
                   return rows_of(with_job(watch, [&] {
                       Vec<Term> cocycle;
                       for (std::size_t i = 0; i < terms.shape(0); ++i)
                           cocycle.push_back({terms(i, 0), terms(i, 1)});
                       return cech::shortest_folded_loop(complex, to_points(places, {}),
                                                         to_lattice(vectors, duals),
                                                         span_of(cocycle), end, Field(p));
                   }));
               });
    module.def("cech_cage", [](const Complex& complex, Index cell, double t, Index p,
                               std::size_t count, nb::handle watch) {
        const cech::Cage cage = with_job(watch, [&] { return cech::cage_of(complex, cell, t, p); });
        return nb::make_tuple(rows_of(cage.walls), turns_of(cage.shifts, count));
    });
}

}  // namespace cuppers
