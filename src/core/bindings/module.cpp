// The private extension cuppers._core. Its types are in _core.pyi.
#include "bindings/bindings.hpp"

NB_MODULE(_core, module) {
    // Results may well be alive when the interpreter exits.
    nanobind::set_leak_warnings(false);
    cuppers::bind_complex(module);
    cuppers::bind_flag(module);
    cuppers::bind_cech(module);
    cuppers::bind_distances(module);
    cuppers::bind_cohomology(module);
}
