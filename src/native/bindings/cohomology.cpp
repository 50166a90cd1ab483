#include "cohomology/cohomology.hpp"

#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "bindings/modules.hpp"
#include "cohomology/multiply.hpp"

namespace cuppers {
namespace {

using Positions = Input<Index, 1>;

void bind_module(nb::module_& module) {
    nb::class_<Module>(module, "Module")
        .def("__len__", [](const Module& self) { return self.bars.size(); })
        .def("bars", &ends_of)
        .def("factors", &factors_of);

    nb::class_<Combination>(module, "Combination")
        .def(
            "__init__",
            [](Combination* self, const Module& of, std::vector<std::pair<Index, Index>> terms) {
                new (self) Combination{&of, std::move(terms)};
            },
            nb::keep_alive<1, 2>());
}

}  // namespace

nb::bytes ends_of(const Module& module) {
    const auto size = Py_ssize_t(2 * sizeof(double) * module.bars.size());
    auto ends = nb::steal<nb::bytes>(PyBytes_FromStringAndSize(nullptr, size));
    if (!ends.is_valid()) throw nb::python_error();
    char* out = PyBytes_AsString(ends.ptr());
    for (const Bar& bar : module.bars) {
        const double pair[] = {bar.birth, bar.death};
        std::memcpy(std::exchange(out, out + sizeof pair), pair, sizeof pair);
    }
    return ends;
}

nb::tuple factors_of(const Module& module) {
    nb::list all;
    for (const Bar& bar : module.bars) {
        nb::list own;
        for (const Factor factor : module.factors[bar.source])
            own.append(nb::make_tuple(factor.degree, factor.position));
        all.append(nb::tuple(own));
    }
    return nb::tuple(all);
}

void bind_cohomology(nb::module_& module) {
    bind_module(module);
    using Self = const Cohomology&;
    nb::class_<Cohomology>(module, "Cohomology")
        .def("ordinary", &Cohomology::ordinary, nb::rv_policy::reference_internal)
        .def("multiply",
             [](Self self, std::size_t maxdim, nb::handle watch) {
                 nb::list all;
                 for (const auto& each : with_job(watch, [&] { return multiply(self, maxdim); }))
                     all.append(nb::make_tuple(each.key, each.module->degree, each.module));
                 return all;
             })
        .def("steenrod",
             [](Self self, std::size_t i, const Module& source, nb::handle watch) {
                 return with_job(watch, [&] { return self.steenrod(i, source); });
             })
        .def("massey",
             [](Self self, nb::handle watch) {
                 return with_job(watch, [&] { return self.massey(); });
             })
        .def("cells", [](Self self, const Module& of) { return rows_of(self.cells(of)); })
        .def("cocycle",
             [](Self self, const Combination& x, double end, nb::handle watch) {
                 return rows_of(with_job(watch, [&] { return self.cocycle(x, end); }));
             })
        .def("cycle",
             [](Self self, const Module& of, Index position, nb::handle watch) {
                 return rows_of(with_job(watch, [&] { return self.cycle(of, position); }));
             })
        .def("table",
             [](Self self, const Module& left, const Positions& xs, const Module& right,
                const Positions& ys, const Module& result, double t, nb::handle watch) {
                 return rows_of(with_job(watch, [&] {
                     return self.table({&left, to_vec(xs)}, {&right, to_vec(ys)}, result, t);
                 }));
             })
        .def("squares",
             [](Self self, std::size_t i, const Module& source, const Positions& xs,
                const Module& result, double t, nb::handle watch) {
                 return rows_of(with_job(
                     watch, [&] { return self.squares(i, {&source, to_vec(xs)}, result, t); }));
             })
        .def("triple", [](Self self, const Combination& x, const Combination& y,
                          const Combination& z, const Module& result, double t, nb::handle watch) {
            return rows_of(with_job(watch, [&] { return self.triple(x, y, z, result, t); }));
        });

    module.def("reduce", [](std::shared_ptr<Complex> complex, std::size_t maxdim, Index p,
                            bool relative, double min_length, nb::handle watch) {
        const Settings settings{maxdim, p, relative, min_length};
        return with_job(watch, [&] { return Cohomology::of(complex, settings); });
    });
}

}  // namespace cuppers
