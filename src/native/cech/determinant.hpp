// Small determinants, expanded by minors with no loop and no division.
//
// Minor number s takes the rows in the bit set s, and as many of the first columns. The sign of a
// term depends on how many of those rows come after its own.
#pragma once

#include <cstddef>
#include <utility>

#include "support/compiler.hpp"

namespace cuppers::cech {

template <std::size_t Set, std::size_t Rest = Set, class Number, std::size_t Room>
inline Number minor_of(const Number (&entries)[Room][Room], const Number* minors) {
    constexpr std::size_t row = lowest_bit(Rest), own = std::size_t(1) << row;
    const Number& entry = entries[row][count_bits(Set) - 1];
    if constexpr (Set == own)
        return entry;
    else if constexpr (Rest == own)
        return entry * minors[Set ^ own];
    else if constexpr (count_bits(Rest) % 2)
        return minor_of<Set, Rest ^ own>(entries, minors) + entry * minors[Set ^ own];
    else
        return minor_of<Set, Rest ^ own>(entries, minors) - entry * minors[Set ^ own];
}

template <class Number, std::size_t Room, std::size_t... Before>
inline Number last_minor(const Number (&entries)[Room][Room], std::index_sequence<Before...>) {
    Number minors[sizeof...(Before) + 1];
    ((minors[Before + 1] = minor_of<Before + 1>(entries, minors)), ...);
    return minors[sizeof...(Before)];
}

// Of the first `Size` rows and columns.
template <std::size_t Size, class Number, std::size_t Room>
inline Number determinant(const Number (&entries)[Room][Room]) {
    return last_minor(entries, std::make_index_sequence<(1 << Size) - 1>());
}

}  // namespace cuppers::cech
