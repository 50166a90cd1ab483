#include "matching/distances.hpp"

#include "bindings/bindings.hpp"

namespace cuppers {
namespace {

distances::BarTree tree_of(const Input<double, 2>& ends) {
    Vec<distances::Bar> bars(ends.shape(0));
    for (std::size_t i = 0; i < bars.size(); ++i) bars[i] = {ends(i, 0), ends(i, 1), to_index(i)};
    return distances::BarTree(std::move(bars));
}

}  // namespace

void bind_matching(nb::module_& module) {
    module.def("wasserstein", [](const Input<double, 2>& a, const Input<double, 2>& b, double order,
                                 double internal_p, bool matching, nb::handle watch) {
        distances::Partners partners(matching ? a.shape(0) : 0, none);
        const double distance = with_job(watch, [&] {
            job().begin("matching bars");
            return distances::wasserstein(tree_of(a), tree_of(b), {internal_p}, order,
                                          matching ? &partners : nullptr);
        });
        const std::size_t count = partners.size();
        return nb::make_tuple(distance, to_array(std::move(partners), {count}));
    });
}

}  // namespace cuppers
