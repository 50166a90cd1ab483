// Sets of vertices as arrays of words. The loops have no early exits, so that they vectorise.
#pragma once

#include "support/cpu.hpp"
#include "support/vec.hpp"

namespace cuppers::bits {

inline bool has(const Word* set, Index v) { return set[v >> 6] & bit(v); }
inline void flip(Word* set, Index v) { set[v >> 6] ^= bit(v); }

// The start of the first cache line in storage with eight words to spare.
inline Word* aligned(Word* storage) {
    return storage + (0 - reinterpret_cast<std::uintptr_t>(storage)) % 64 / sizeof(Word);
}

// The least member, or `none`.
inline Index first(const Word* set, std::size_t words) {
    for (std::size_t i = 0; i < words; ++i)
        if (set[i]) return Index(i * 64 + lowest_bit(set[i]));
    return none;
}

// Sets out[i] = word(i), and tells whether `out` has a member. `word` may read only out[i] of it.
template <class F>
bool assign(Word* out, std::size_t words, F word) {
    Word any = 0;
#pragma GCC ivdep
    for (std::size_t i = 0; i < words; ++i) any |= out[i] = word(i);
    return any != 0;
}

inline bool intersect(Word* out, const Word* a, const Word* b, std::size_t words) {
    return assign(out, words, [=](std::size_t i) { return a[i] & b[i]; });
}

inline bool subtract(Word* out, const Word* a, const Word* b, std::size_t words) {
    return assign(out, words, [=](std::size_t i) { return a[i] & ~b[i]; });
}

// Whether a and b share a member that is not in `except`.
inline bool meet(const Word* a, const Word* b, const Word* except, std::size_t words) {
    Word any = 0;
    for (std::size_t i = 0; i < words; ++i) any |= a[i] & b[i] & ~except[i];
    return any != 0;
}

inline Index count(const Word* set, std::size_t words) {
    Index total = 0;
    for (std::size_t i = 0; i < words; ++i) total += Index(__builtin_popcountll(set[i]));
    return total;
}

}  // namespace cuppers::bits
