#include <nanobind/stl/vector.h>

#include "bindings/bindings.hpp"
#include "complex/assemble.hpp"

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
                 return to_array(complex[q].vertices, {complex[q].size(), q + 1});
             })
        .def("values", [](const Complex& complex, std::size_t q) {
            return to_array(complex[q].values, {complex[q].size()});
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
