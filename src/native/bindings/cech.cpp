#include "cech/cech.hpp"

#include "bindings/bindings.hpp"

namespace cuppers {

void bind_cech(nb::module_& module) {
    module.def("cech_complex", [](const Input<double, 2>& points, std::size_t top, double threshold,
                                  nb::handle watch) {
        const cech::Cloud cloud{points.data(), to_index(points.shape(0)), points.shape(1)};
        return with_job(watch, [&] { return cech::cech_complex(cloud, top, threshold); });
    });
}

}  // namespace cuppers
