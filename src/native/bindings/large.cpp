#include <nanobind/stl/optional.h>

#include "bindings/bindings.hpp"
#include "large/extend.hpp"
#include "large/shrink.hpp"

namespace cuppers {

void bind_large(nb::module_& module) {
    nb::class_<BallTree>(module, "BallTree")
        .def("shrink",
             [](const BallTree& tree, std::size_t top, double threshold, double most_steps,
                nb::handle watch) {
                 return with_job(watch,
                                 [&] { return shrink_large(tree, top, threshold, most_steps); });
             })
        .def("extend", [](const BallTree& tree, Index p, const Input<Index, 2>& rows, double end,
                          nb::handle watch) {
            const std::size_t width = rows.shape(1);
            Vec<Index> extended = with_job(watch, [&] {
                return extend_large(tree, width - 2, p, {rows.data(), rows.data() + rows.size()},
                                    end);
            });
            return to_rows(std::move(extended), width);
        });

    module.def("ball_tree", [](const Input<double, 2>& array, nb::handle watch) {
        const Points points = to_points(array, {});
        return with_job(watch, [&] { return BallTree(points); });
    });
}

}  // namespace cuppers
