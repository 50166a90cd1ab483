// Every partition module and k-cup module that has a bar.
#pragma once

#include <vector>

#include "cohomology/cohomology.hpp"

namespace cuppers {

struct ProductModule {
    // The ascending degrees of the factors, for a partition; or else k alone, for a k-cup module.
    std::vector<std::size_t> key;
    std::shared_ptr<Module> module;
};

// In degrees through `maxdim` + 1, where `maxdim` is that of the cohomology's settings.
std::vector<ProductModule> multiply(const Cohomology& cohomology, std::size_t maxdim);

}  // namespace cuppers
