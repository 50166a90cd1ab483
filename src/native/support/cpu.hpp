// Chooses the instruction set at run time, so that one build is portable and fast.
//
// accelerated(f) compiles f, and all that it calls, twice. The two versions give the same bits.
#pragma once

#include <cstddef>

#include "support/compiler.hpp"

namespace cuppers {

template <class F>
CUPPERS_NOINLINE auto portably(F& f) {
    return f();
}

#ifdef CUPPERS_AVX2
template <class F>
CUPPERS_NOINLINE CUPPERS_AVX2 auto with_avx2(F& f) {
    return f();
}

template <class F>
auto accelerated(F f) {
    return has_avx2() ? with_avx2(f) : portably(f);
}
#else
template <class F>
auto accelerated(F f) {
    return portably(f);
}
#endif

inline Word bit(std::size_t i) { return Word(1) << (i & 63); }
inline std::size_t words_for(std::size_t bits) { return (bits + 63) / 64; }

}  // namespace cuppers
