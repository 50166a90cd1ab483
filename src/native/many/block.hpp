// Many small filtrations in one call. Each has a job of one thread, so one that fails stops no
// other.
#pragma once

#include <functional>
#include <optional>

#include "cohomology/multiply.hpp"

namespace cuppers {

// The way from a filtration to its bars.
struct SmallInput {
    struct Core {
        std::shared_ptr<const Complex> complex;
        // If so, it is the true core only if no class of positive degree lives for ever in it.
        bool stops_early;
    };

    std::size_t maxdim;
    std::function<Core(const Settings&, bool may_stop_early)> shrink;
    // Some have no products, and may find their ordinary modules without a core.
    std::function<std::optional<std::vector<Module>>(const Settings&)> shortcut;
};

// Modules that have only their bars and factors. There are none if the input did not fit.
struct SmallResult {
    std::vector<Module> ordinary;
    std::vector<ProductModule> products;
};

// An input's own `maxdim` takes the place of that of `settings`. Each may take `room` bytes.
std::vector<SmallResult> compute_block(const std::vector<const SmallInput*>& inputs,
                                       Settings settings, bool products, std::size_t room);

}  // namespace cuppers
