#include <nanobind/stl/vector.h>

#include "bindings/bindings.hpp"
#include "complex/assemble.hpp"
#include "complex/loops.hpp"

namespace cuppers {
namespace {

using Blocks = std::vector<Input<Index, 2>>;

// Each block holds simplices of one dimension, and `values` is as long as `blocks` or empty.
std::vector<Listed> by_dimension(const Blocks& blocks,
                                 const std::vector<Input<double, 1>>& values) {
    std::vector<Listed> listed;
    for (std::size_t i = 0; i < blocks.size(); ++i) {
        const std::size_t width = blocks[i].shape(1);
        listed.resize(std::max(listed.size(), width));
        listed.at(width - 1) = {to_vec(blocks[i]),
                                values.empty() ? Vec<double>() : to_vec(values[i])};
    }
    return listed;
}

Output<Index> vertices_at(const Complex& complex, std::size_t q, Span<const Index> cells) {
    Vec<Index> rows(cells.size() * (q + 1));
    for (std::size_t k = 0; k < cells.size(); ++k) {
        if (cells[k] >= complex[q].size()) throw std::out_of_range("there is no such simplex");
        for (std::size_t i = 0; i <= q; ++i) rows[k * (q + 1) + i] = complex.vertex(q, cells[k], i);
    }
    return to_rows(std::move(rows), q + 1);
}

// Rows of a cell, a face and a coefficient.
Vec<Index> integer_boundaries(const Complex& complex, std::size_t q) {
    const Boundaries faces(complex, q, 0);
    Vec<Index> rows;
    for (Index cell = 0; cell < complex[q].size(); ++cell)
        faces.for_each(
            cell, [&](Term face) { rows.insert(rows.end(), {cell, face.cell, face.coefficient}); });
    return rows;
}

}  // namespace

void bind_complex(nb::module_& module) {
    nb::class_<Complex>(module, "Complex")
        .def_prop_ro("sizes",
                     [](const Complex& complex) {
                         std::vector<Index> sizes;
                         for (const Layer& layer : complex.layers) sizes.push_back(layer.size());
                         return sizes;
                     })
        .def("simplices",
             [](const Complex& complex, std::size_t q) {
                 return vertices_at(complex, q, span_of(first_cells(complex[q].size())));
             })
        .def("simplices_at",
             [](const Complex& complex, std::size_t q, const Input<Index, 1>& cells) {
                 return vertices_at(complex, q, {cells.data(), cells.data() + cells.size()});
             })
        .def("faces",
             [](const Complex& complex, std::size_t q) { return to_rows(complex[q].faces, q + 1); })
        .def("values",
             [](const Complex& complex, std::size_t q) {
                 return to_array(complex[q].values, {complex[q].size()});
             })
        .def("integer_boundaries",
             [](const Complex& complex, std::size_t q, nb::handle watch) {
                 return to_rows(with_job(watch, [&] { return integer_boundaries(complex, q); }), 3);
             })
        .def("splits", [](const Complex& complex, std::size_t left, std::size_t right,
                          const Input<Index, 1>& cells, nb::handle watch) {
            return rows_of(with_job(watch, [&] {
                const Marks fronts(complex[left].size(), true), backs(complex[right].size(), true);
                return fine_of(complex)->core_splits({{left, right}, fronts, backs},
                                                     {cells.data(), cells.data() + cells.size()});
            }));
        });

    module.def("shortest_loop",
               [](Index vertex_count, const Input<Index, 2>& ends, const Input<double, 1>& lengths,
                  const Input<Index, 1>& cocycle, Index p, nb::handle watch) {
                   return rows_of(with_job(watch, [&] {
                       const Network network{vertex_count, to_index(lengths.size()), ends.data(),
                                             lengths.data()};
                       return shortest_loop(network, cocycle.data(), p);
                   }));
               });

    module.attr("Broken") =
        nb::steal(PyErr_NewException("cuppers._impl.native.Broken", nullptr, nullptr));
    module.def("assemble", [type = nb::handle(module.attr("Broken"))](
                               Index vertex_count, const Blocks& blocks,
                               const std::vector<Input<double, 1>>& values, bool implied,
                               nb::handle watch) {
        try {
            return with_job(watch, [&] {
                return assemble(vertex_count, by_dimension(blocks, values),
                                implied ? Faces::implied : Faces::listed);
            });
        } catch (const Broken& broken) {
            const char* kinds[] = {"missing face", "late face", "two values"};
            const nb::tuple details = nb::make_tuple(kinds[broken.kind], broken.simplex,
                                                     broken.face, broken.value, broken.other_value);
            PyErr_SetObject(type.ptr(), details.ptr());
            throw nb::python_error();
        }
    });
    module.def("lower_star",
               [](const Input<double, 1>& values, const Blocks& blocks, nb::handle watch) {
                   return with_job(
                       watch, [&] { return lower_star(to_vec(values), by_dimension(blocks, {})); });
               });
}

}  // namespace cuppers
