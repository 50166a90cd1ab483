#include "many/block.hpp"

namespace cuppers {
namespace {

bool has_lasting_class(const Cohomology& cohomology, std::size_t maxdim) {
    for (std::size_t q = 1; q <= maxdim; ++q)
        if (cohomology.ordinary(q).last_death() == INFINITY) return true;
    return false;
}

SmallResult compute_small(const SmallInput& input, Settings settings, bool products) {
    settings.maxdim = input.maxdim;
    if (input.shortcut)
        if (auto modules = input.shortcut(settings)) return {std::move(*modules), {}};
    const SmallInput::Core core = input.shrink(settings, true);
    std::unique_ptr<Cohomology> cohomology = Cohomology::of(core.complex, settings);
    if (core.stops_early && has_lasting_class(*cohomology, settings.maxdim))
        cohomology = Cohomology::of(input.shrink(settings, false).complex, settings);
    SmallResult result;
    for (std::size_t q = 0; q <= settings.maxdim; ++q)
        result.ordinary.push_back(cohomology->ordinary(q));
    if (products) result.products = multiply(*cohomology, settings.maxdim);
    for (ProductModule& each : result.products) each.module->cocycles = {};
    return result;
}

}  // namespace

std::vector<SmallResult> compute_block(const std::vector<const SmallInput*>& inputs,
                                       Settings settings, bool products, std::size_t room) {
    constexpr double seconds_between_polls = 0.02;
    std::vector<SmallResult> results(inputs.size());
    Job& whole = job();
    parallel_for(inputs.size(), whole.threads(), [&](std::size_t i, int) {
        const Job own(
            1, seconds_between_polls, [room] { return room; },
            [&whole](const char*, double) { whole.poll(); });
        try {
            results[i] = compute_small(*inputs[i], settings, products);
        } catch (const std::bad_alloc&) {  // a call of its own has more room, or says what to do
        }
    });
    return results;
}

}  // namespace cuppers
