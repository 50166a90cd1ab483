#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>

#include "bindings/bindings.hpp"
#include "rips/core.hpp"

namespace cuppers {
namespace {

Span<const double> view_of(const Input<double, 1>& array) {
    return {array.data(), array.data() + array.size()};
}

RipsCore core_of(RipsInput input, const RipsOptions& options, nb::handle watch) {
    return with_job(watch, [&] { return RipsCore(std::move(input), options); });
}

}  // namespace

void bind_rips(nb::module_& module) {
    const nb::exception<TooManyEdges> refusal(module, "TooManyEdges", PyExc_MemoryError);
    nb::class_<RipsOptions>(module, "RipsOptions")
        .def(nb::init<std::size_t, double, bool, bool, Index, std::optional<bool>,
                      std::optional<double>>(),
             nb::arg("top"), nb::arg("threshold"), nb::arg("relative"), nb::arg("may_stop_early"),
             nb::arg("p"), nb::arg("search") = nb::none(), nb::arg("last_death") = nb::none());

    nb::class_<RipsCore>(module, "RipsCore")
        .def_ro("complex", &RipsCore::complex)
        .def_ro("stops_early", &RipsCore::stops_early)
        .def_prop_ro("is_searched", &RipsCore::is_searched)
        .def("rows", [](const RipsCore& core) { return to_array(core.rows, {core.rows.size()}); })
        .def("edges",
             [](const RipsCore& core, double end, nb::handle watch) {
                 Vec<Index> ends;
                 Vec<double> lengths;
                 with_job(watch, [&] {
                     for (const Link& link : core.edges(end)) {
                         ends.insert(ends.end(), {link.u, link.v});
                         lengths.push_back(link.length);
                     }
                 });
                 const std::size_t count = lengths.size();
                 return nb::make_tuple(to_rows(std::move(ends), 2),
                                       to_array(std::move(lengths), {count}));
             })
        .def("extend",
             [](const RipsCore& core, const Input<Index, 2>& rows, double end, nb::handle watch) {
                 const std::size_t width = rows.shape(1);
                 const Span<const Index> terms{rows.data(), rows.data() + rows.size()};
                 return to_rows(with_job(watch, [&] { return core.extend(width - 2, terms, end); }),
                                width);
             });

    // A core reads its arrays again later. They must not be converted, and its owner keeps them.
    const auto kept = nb::arg().noconvert();
    module.def(
        "core_of_points",
        [](const Input<double, 2>& points, std::vector<double> period, const RipsOptions& options,
           nb::handle watch) {
            return core_of(to_points(points, std::move(period)), options, watch);
        },
        kept, nb::arg(), nb::arg(), nb::arg());
    module.def(
        "core_of_distances",
        [](const Input<double, 1>& vertex_values, const Input<double, 1>& lengths,
           const RipsOptions& options, nb::handle watch) {
            return core_of(Distances{view_of(vertex_values), lengths.data()}, options, watch);
        },
        kept, kept, nb::arg(), nb::arg());
    module.def(
        "core_of_sparse",
        [](const Input<double, 1>& vertex_values, const Input<Index, 2>& ends,
           const Input<double, 1>& lengths, const RipsOptions& options, nb::handle watch) {
            const SparseDistances matrix{view_of(vertex_values), ends.data(), view_of(lengths)};
            return core_of(matrix, options, watch);
        },
        kept, kept, kept, nb::arg(), nb::arg());

    module.def("order_edges", [](const Input<Index, 1>& u, const Input<Index, 1>& v,
                                 Index vertex_count, nb::handle watch) {
        Vec<Index> order = with_job(watch, [&] {
            job().begin("sorting edges");
            const Vec<Item> by_v =
                order_by_key(v.size(), vertex_count, [&](Index i) { return v(i); });
            const Vec<Item> by_u =
                order_by_key(u.size(), vertex_count, [&](Index i) { return u(id_of(by_v[i])); });
            Vec<Index> places(by_u.size());
            in_stretches(places.size(), [&](std::size_t first, std::size_t last) {
                for (std::size_t i = first; i < last; ++i) places[i] = id_of(by_v[id_of(by_u[i])]);
            });
            return places;
        });
        return to_array(std::move(order), {u.size()});
    });
}

}  // namespace cuppers
