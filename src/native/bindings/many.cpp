#include "bindings/modules.hpp"
#include "cubical/plane.hpp"
#include "cubical/shrink.hpp"
#include "many/block.hpp"
#include "rips/core.hpp"

namespace cuppers {
namespace {

// `arrays` are those that `input` points into. The result keeps them alive.
template <class... Arrays>
SmallInput small_rips(RipsInput input, double threshold, std::size_t maxdim, Arrays... arrays) {
    const auto shrink = [input, threshold, kept = std::tuple(arrays...)](const Settings& settings,
                                                                         bool may_stop_early) {
        const RipsCore core(
            input, {settings.maxdim + 1, threshold, settings.relative, may_stop_early, settings.p});
        return SmallInput::Core{core.complex, core.stops_early};
    };
    return {maxdim, shrink, {}};
}

using GridValues = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;

SmallInput small_grid(const GridValues& padded, cubical::Axes periodic, bool are_top,
                      std::size_t maxdim) {
    const auto grid = [=] {
        const std::vector<std::size_t> shape(padded.shape_ptr(),
                                             padded.shape_ptr() + padded.ndim());
        return cubical::Grid(padded.data(), shape, periodic, are_top);
    };
    SmallInput input{maxdim, {}, {}};
    input.shrink = [grid](const Settings& settings, bool) {
        Complex core = cubical::shrink(grid(), settings.maxdim + 1, settings.p);
        return SmallInput::Core{std::make_shared<Complex>(std::move(core)), false};
    };
    if (padded.ndim() == 2 && !periodic)
        input.shortcut = [grid](const Settings& settings) {
            return cubical::plane_modules(grid(), settings.maxdim, settings.min_length);
        };
    return input;
}

nb::object as_tables(const SmallResult& result) {
    if (result.ordinary.empty()) return nb::none();
    nb::list ordinary, products;
    for (const Module& module : result.ordinary) ordinary.append(ends_of(module));
    for (const auto& [key, module] : result.products)
        products.append(nb::make_tuple(key, module->degree, ends_of(*module), factors_of(*module)));
    return nb::make_tuple(ordinary, products);
}

}  // namespace

void bind_many(nb::module_& module) {
    nb::class_<SmallInput>(module, "SmallInput");
    module.def("small_points", [](const Input<double, 2>& points, std::vector<double> period,
                                  double threshold, std::size_t maxdim) {
        return small_rips(to_points(points, std::move(period)), threshold, maxdim, points);
    });
    module.def(
        "small_distances", [](const Input<double, 1>& values, const Input<double, 1>& lengths,
                              double threshold, std::size_t maxdim) {
            const Distances matrix{{values.data(), values.data() + values.size()}, lengths.data()};
            return small_rips(matrix, threshold, maxdim, values, lengths);
        });
    module.def("small_grid", &small_grid);

    module.def("compute_block",
               [](const std::vector<const SmallInput*>& inputs, Index p, double min_length,
                  bool products, std::size_t room, nb::handle watch) {
                   const std::vector<SmallResult> results = with_job(watch, [&] {
                       job().begin("small inputs", 1);
                       return compute_block(inputs, {0, p, false, min_length}, products, room);
                   });
                   nb::list all;
                   for (const SmallResult& result : results) all.append(as_tables(result));
                   return all;
               });
}

}  // namespace cuppers
