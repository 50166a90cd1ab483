// Sets of vertices as arrays of words.
//
// Whole sets are combined four words at a time, with no branch on their contents: a branch that
// cannot be predicted costs more than a set of a thousand vertices does.
#pragma once

#include <algorithm>

#include "support/cpu.hpp"
#include "support/vec.hpp"

namespace cuppers::bits {

using Block = FourWords;

inline bool has(const Word* set, Index v) { return set[v >> 6] & bit(v); }
inline void flip(Word* set, Index v) { set[v >> 6] ^= bit(v); }

// The start of the first cache line in storage with eight words to spare.
inline Word* aligned(Word* storage) {
    return storage + (0 - reinterpret_cast<std::uintptr_t>(storage)) % 64 / sizeof(Word);
}

inline const Block& block_at(const Word* words) { return *reinterpret_cast<const Block*>(words); }

// Sets `out` to a ∩ b, or to a less b, and returns its least member, or `none`. `out` may be `a`.
template <bool Complement>
Index combine(Word* out, const Word* a, const Word* b, std::size_t words) {
    const std::size_t in_blocks = words / 4 * 4;
    std::size_t least = none;  // word
    for (std::size_t start = 0; start < in_blocks; start += 64) {
        Block places = {1, 2, 4, 8}, found = {};
        for (std::size_t i = start; i < std::min(in_blocks, start + 64); i += 4, places <<= 4) {
            const Block result =
                block_at(a + i) & (Complement ? ~block_at(b + i) : block_at(b + i));
            *reinterpret_cast<Block*>(out + i) = result;
            found |= places & ~Block(result == 0);
        }
        const Word occupied = found[0] | found[1] | found[2] | found[3];
        if (occupied) least = std::min(least, start + lowest_bit(occupied));
    }
    for (std::size_t k = 0; k < words % 4; ++k) {
        const std::size_t i = in_blocks + k;
        out[i] = a[i] & (Complement ? ~b[i] : b[i]);
        least = std::min<std::size_t>(least, out[i] ? i : none);
    }
    return least == none ? none : Index(least * 64 + lowest_bit(out[least]));
}

inline Index intersect(Word* out, const Word* a, const Word* b, std::size_t words) {
    return combine<false>(out, a, b, words);
}

inline Index subtract(Word* out, const Word* a, const Word* b, std::size_t words) {
    return combine<true>(out, a, b, words);
}

// Adds a ∩ b to `out`.
inline void include(Word* out, const Word* a, const Word* b, std::size_t words) {
    for (std::size_t i = 0; i < words; ++i) out[i] |= a[i] & b[i];
}

// Whether a and b share a member that is not in `except`.
inline bool meet(const Word* a, const Word* b, const Word* except, std::size_t words) {
    const std::size_t in_blocks = words / 4 * 4;
    Block found = {};
    for (std::size_t i = 0; i < in_blocks; i += 4)
        found |= block_at(a + i) & block_at(b + i) & ~block_at(except + i);
    Word any = found[0] | found[1] | found[2] | found[3];
    for (std::size_t k = 0; k < words % 4; ++k)
        any |= a[in_blocks + k] & b[in_blocks + k] & ~except[in_blocks + k];
    return any != 0;
}

// Whether every member of both a and b is in one of the `covers`.
template <std::size_t Count>
bool covered(const Word* a, const Word* b, const Word* const (&covers)[Count], std::size_t words) {
    const std::size_t in_blocks = words / 4 * 4;
    Block found = {};
    for (std::size_t i = 0; i < in_blocks; i += 4) {
        Block left = block_at(a + i) & block_at(b + i);
        for (const Word* cover : covers) left &= ~block_at(cover + i);
        found |= left;
    }
    Word any = found[0] | found[1] | found[2] | found[3];
    for (std::size_t k = 0; k < words % 4; ++k) {
        Word left = a[in_blocks + k] & b[in_blocks + k];
        for (const Word* cover : covers) left &= ~cover[in_blocks + k];
        any |= left;
    }
    return any == 0;
}

// Sets `out` to 0 … count - 1, and returns its least member, or `none`.
inline Index fill(Word* out, std::size_t count) {
    for (std::size_t i = 0; i < words_for(count); ++i)
        out[i] = i < count / 64 ? ~Word(0) : bit(count) - 1;
    return count > 0 ? 0 : none;
}

// The least member, or `none`.
inline Index first(const Word* set, std::size_t words) {
    for (std::size_t i = 0; i < words; ++i)
        if (set[i]) return Index(i * 64 + lowest_bit(set[i]));
    return none;
}

inline Index count(const Word* set, std::size_t words) {
    Index total = 0;
    for (std::size_t i = 0; i < words; ++i) total += count_bits(set[i]);
    return total;
}

}  // namespace cuppers::bits
