#include "cohomology/cohomology.hpp"

#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "bindings/bindings.hpp"

namespace cuppers {

void bind_cohomology(nb::module_& module) {
    nb::class_<Module>(module, "Module")
        .def("__len__", [](const Module& self) { return self.bars.size(); })
        .def("bars",
             [](const Module& self) {
                 Vec<double> ends;
                 ends.reserve(2 * self.bars.size());
                 for (const Bar& bar : self.bars)
                     ends.push_back(bar.birth), ends.push_back(bar.death);
                 // Bytes are immutable, and so is every array over them.
                 return nb::bytes(ends.data(), ends.size() * sizeof(double));
             })
        .def("factors", [](const Module& self) {
            nb::list all;
            for (const Bar& bar : self.bars) {
                nb::list own;
                for (const Factor factor : self.factors[bar.source])
                    own.append(nb::make_tuple(factor.degree, factor.position));
                all.append(nb::tuple(own));
            }
            return nb::tuple(all);
        });

    nb::class_<Cohomology>(module, "Cohomology")
        .def("ordinary", &Cohomology::ordinary, nb::rv_policy::reference_internal)
        .def("cup",
             [](const Cohomology& self, const Module& left, const Module& right, nb::handle watch) {
                 return with_job(watch, [&] { return self.cup(left, right); });
             })
        .def("sum",
             [](const Cohomology& self, const std::vector<const Module*>& terms, nb::handle watch) {
                 return with_job(watch, [&] { return self.sum(terms); });
             })
        .def("steenrod",
             [](const Cohomology& self, std::size_t i, const Module& source, nb::handle watch) {
                 return with_job(watch, [&] { return self.steenrod(i, source); });
             })
        .def("cocycle",
             [](const Cohomology& self, const Module& of, Index position, double end,
                nb::handle watch) {
                 Vec<Index> rows = with_job(watch, [&] { return self.cocycle(of, position, end); });
                 const std::size_t width = of.degree + 2, count = rows.size() / width;
                 return to_array(std::move(rows), {count, width});
             })
        .def("table", [](const Cohomology& self, const Module& left, const Module& right,
                         const Module& result, double t, nb::handle watch) {
            nb::list rows;
            for (const TableEntry entry :
                 with_job(watch, [&] { return self.table(left, right, result, t); }))
                rows.append(
                    nb::make_tuple(entry.left, entry.right, entry.result, entry.coefficient));
            return rows;
        });

    module.def("reduce", [](std::shared_ptr<Complex> complex, std::size_t maxdim, Index p,
                            bool relative, nb::handle watch) {
        return with_job(watch, [&] { return Cohomology::of(complex, maxdim, p, relative); });
    });
}

}  // namespace cuppers
