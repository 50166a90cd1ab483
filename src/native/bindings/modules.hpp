// Modules as Python's tables hold them.
#pragma once

#include "bindings/bindings.hpp"
#include "cohomology/module.hpp"

namespace cuppers {

// A birth and a death for each bar. Bytes are immutable, and so is every array over them.
nb::bytes ends_of(const Module& module);

// For each bar, the degree and the position of each of its factors.
nb::tuple factors_of(const Module& module);

}  // namespace cuppers
