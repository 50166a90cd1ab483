#include "cech/cech.hpp"

#include "bindings/bindings.hpp"

namespace cuppers {

void bind_cech(nb::module_& module) {
    module.def("cech_complex", [](const Input<double, 2>& array, std::vector<double> period,
                                  double margin, std::size_t top, double threshold,
                                  nb::handle watch) {
        const Points points = to_points(array, std::move(period));
        return with_job(watch, [&] { return cech::cech_complex(points, margin, top, threshold); });
    });
}

}  // namespace cuppers
