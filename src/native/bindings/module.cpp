// The private extension cuppers._impl.native. Its types are in native.pyi.
#include "bindings/bindings.hpp"

NB_MODULE(native, module) {
    // Results may well be alive when the interpreter exits.
    nanobind::set_leak_warnings(false);
    cuppers::bind_complex(module);
    cuppers::bind_rips(module);
    cuppers::bind_cech(module);
    cuppers::bind_cubical(module);
    cuppers::bind_matching(module);
    cuppers::bind_cohomology(module);
    cuppers::bind_many(module);
}
