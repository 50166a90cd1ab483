#include "matching/distances.hpp"

#include "bindings/bindings.hpp"

namespace cuppers {
namespace {

distances::BarTree tree_of(const Input<double, 2>& ends) {
    Vec<distances::Bar> bars(ends.shape(0));
    for (std::size_t i = 0; i < bars.size(); ++i) bars[i] = {ends(i, 0), ends(i, 1)};
    return distances::BarTree(std::move(bars));
}

}  // namespace

void bind_matching(nb::module_& module) {
    module.def("wasserstein", [](const Input<double, 2>& a, const Input<double, 2>& b, double order,
                                 double internal_p, nb::handle watch) {
        return with_job(watch, [&] {
            job().begin("matching bars");
            return distances::wasserstein(tree_of(a), tree_of(b), {internal_p}, order);
        });
    });
}

}  // namespace cuppers
