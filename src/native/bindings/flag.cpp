#include "bindings/bindings.hpp"
#include "flag/extend.hpp"
#include "flag/shrink.hpp"

namespace cuppers {

void bind_flag(nb::module_& module) {
    nb::class_<Graph>(module, "Graph")
        .def_ro("stops_early", &Graph::stops_early)
        .def("rows", [](const Graph& graph) { return to_array(graph.rows, {graph.rows.size()}); })
        .def("edges",
             [](const Graph& graph, double end, nb::handle watch) {
                 Vec<Edge> ends;
                 Vec<double> lengths;
                 with_job(watch, [&] {
                     Pace pace;
                     for (Index rank = 0; rank < graph.edge_count(); ++rank, pace.step()) {
                         const double length = graph.length(rank, graph.edge(rank));
                         if (length >= end) break;
                         ends.push_back(graph.edge(rank));
                         lengths.push_back(length);
                     }
                 });
                 return nb::make_tuple(rows_of(ends), to_array(std::move(lengths), {ends.size()}));
             })
        .def("shrink",
             [](const Graph& graph, std::size_t top, nb::handle watch) {
                 return with_job(watch, [&] { return shrink(graph, top); });
             })
        .def("extend", [](const Graph& graph, std::size_t top, Index p, const Input<Index, 2>& rows,
                          double end, nb::handle watch) {
            const std::size_t width = rows.shape(1);
            Vec<Index> extended = with_job(watch, [&] {
                return extend(graph, top, width - 2, p, {rows.data(), rows.data() + rows.size()},
                              end);
            });
            return to_rows(std::move(extended), width);
        });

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
    module.def("graph_of_points", [](const Input<double, 2>& array, std::vector<double> period,
                                     double threshold, bool beyond_cone, double last_death,
                                     nb::handle watch) {
        const Points points = to_points(array, std::move(period));
        return with_job(
            watch, [&] { return graph_of_points(points, {threshold, beyond_cone, last_death}); });
    });
    module.def(
        "graph_of_distances",
        [](const Input<double, 1>& vertex_values, const Input<double, 1>& distances,
           double threshold, bool beyond_cone, double last_death, nb::handle watch) {
            return with_job(watch, [&] {
                return graph_of_distances(to_vec(vertex_values), distances.data(),
                                          {threshold, beyond_cone, last_death});
            });
        },
        nb::arg(), nb::arg().noconvert(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
        nb::keep_alive<0, 2>());
    module.def("graph_of_links",
               [](const Input<double, 1>& vertex_values, const Input<Index, 2>& ends,
                  const Input<double, 1>& lengths, nb::handle watch) {
                   return with_job(watch, [&] {
                       Vec<Link> links(lengths.size());
                       for (std::size_t i = 0; i < links.size(); ++i)
                           links[i] = {ends(i, 0), ends(i, 1), lengths(i)};
                       return graph_of_links(to_vec(vertex_values), std::move(links));
                   });
               });
}

}  // namespace cuppers
