// Every extension of C++ that the core uses, each with standard C++17 behind it.
//
// CUPPERS_PLAIN chooses the standard versions, as does any compiler without GCC's extensions. They
// are slower, and give the same bits.
#pragma once

#include <cstddef>
#include <cstdint>

#if !defined(__GNUC__) || !defined(__SIZEOF_INT128__)
#undef CUPPERS_PLAIN
#define CUPPERS_PLAIN 1
#endif

#if __has_cpp_attribute(gnu::noinline)
#define CUPPERS_NOINLINE [[gnu::noinline]]
#else
#define CUPPERS_NOINLINE
#endif

namespace cuppers {

using Word = std::uint64_t;

struct TwoWords {
    Word low, high;
};

#ifndef CUPPERS_PLAIN

// Of a pointer: nothing else reaches what it points to.
#define CUPPERS_RESTRICT __restrict
// Before a loop.
#define CUPPERS_UNROLL_4 _Pragma("GCC unroll 4")

#if defined(__x86_64__) && !defined(CUPPERS_PORTABLE)
// Before a function: it is compiled for AVX2, with all that it calls.
#define CUPPERS_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt"), flatten))
inline bool has_avx2() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"); }
#endif

inline void prefetch(const void* address) { __builtin_prefetch(address); }

constexpr unsigned count_bits(Word word) { return unsigned(__builtin_popcountll(word)); }
// Of a word that is not 0.
constexpr unsigned lowest_bit(Word word) { return unsigned(__builtin_ctzll(word)); }
constexpr unsigned bit_width(Word word) { return word ? 64 - unsigned(__builtin_clzll(word)) : 0; }

// a × b + c + d, which cannot overflow.
inline TwoWords multiply_add(Word a, Word b, Word c, Word d) {
    __extension__ using Wide = unsigned __int128;
    const Wide total = Wide(a) * b + c + d;
    return {Word(total), Word(total >> 64)};
}

// Any four consecutive words, on which operators act word by word. == gives all ones for true.
using FourWords = Word __attribute__((vector_size(32), aligned(8), may_alias));

#else

#define CUPPERS_RESTRICT
#define CUPPERS_UNROLL_4

inline void prefetch(const void*) {}

constexpr unsigned count_bits(Word word) {
    const Word in_twos = word - (word >> 1 & 0x5555555555555555u);
    const Word in_fours = (in_twos & 0x3333333333333333u) + (in_twos >> 2 & 0x3333333333333333u);
    const Word in_bytes = (in_fours + (in_fours >> 4)) & 0x0f0f0f0f0f0f0f0fu;
    return unsigned(in_bytes * 0x0101010101010101u >> 56);
}

constexpr unsigned lowest_bit(Word word) { return count_bits(~word & (word - 1)); }

constexpr unsigned bit_width(Word word) {
    for (unsigned shift = 1; shift < 64; shift *= 2) word |= word >> shift;
    return count_bits(word);
}

inline TwoWords multiply_add(Word a, Word b, Word c, Word d) {
    constexpr Word half = 0xffffffff;
    const Word low = (a & half) * (b & half) + (c & half) + (d & half);
    const Word across = (a >> 32) * (b & half) + (c >> 32) + (low >> 32);
    const Word middle = (a & half) * (b >> 32) + (d >> 32) + (across & half);
    return {middle << 32 | (low & half), (a >> 32) * (b >> 32) + (across >> 32) + (middle >> 32)};
}

struct FourWords {
    Word words[4];

    Word operator[](std::size_t i) const { return words[i]; }
    FourWords operator~() const { return {{~words[0], ~words[1], ~words[2], ~words[3]}}; }
    FourWords operator&(const FourWords& other) const { return FourWords(*this) &= other; }
    FourWords operator==(Word value) const {
        FourWords equal{};
        for (std::size_t i = 0; i < 4; ++i) equal.words[i] = words[i] == value ? ~Word(0) : 0;
        return equal;
    }
    FourWords& operator&=(const FourWords& other) {
        for (std::size_t i = 0; i < 4; ++i) words[i] &= other[i];
        return *this;
    }
    FourWords& operator|=(const FourWords& other) {
        for (std::size_t i = 0; i < 4; ++i) words[i] |= other[i];
        return *this;
    }
    FourWords& operator<<=(unsigned shift) {
        for (Word& word : words) word <<= shift;
        return *this;
    }
};

#endif

}  // namespace cuppers
