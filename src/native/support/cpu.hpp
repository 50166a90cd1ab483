// Chooses the instruction set at run time, so that one build is portable and fast.
//
// accelerated(f) compiles f, and all that it calls, twice. The two versions give the same bits.
#pragma once

#include <cstddef>
#include <cstdint>

namespace cuppers {

template <class F>
__attribute__((noinline)) auto portably(F& f) {
    return f();
}

#if defined(__x86_64__) && !defined(CUPPERS_PORTABLE)
template <class F>
__attribute__((target("avx2,bmi,bmi2,popcnt"), flatten, noinline)) auto with_avx2(F& f) {
    return f();
}

template <class F>
auto accelerated(F f) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") ? with_avx2(f)
                                                                            : portably(f);
}
#else
template <class F>
auto accelerated(F f) {
    return portably(f);
}
#endif

using Word = std::uint64_t;

inline Word bit(std::size_t i) { return Word(1) << (i & 63); }
inline unsigned lowest_bit(Word word) { return unsigned(__builtin_ctzll(word)); }
inline unsigned bit_width(Word word) { return word ? 64 - unsigned(__builtin_clzll(word)) : 0; }
inline std::size_t words_for(std::size_t bits) { return (bits + 63) / 64; }

}  // namespace cuppers
