// Balls in space, and the lattice by which they repeat.
//
// With a lattice, each coordinate is a Twofold. Along an axis, they and the lattice's coordinates
// are all multiples of one unit, and below 2¹⁰⁰ of it. So every sum of them is exact.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "cech/twofold.hpp"
#include "support/points.hpp"

namespace cuppers::cech {

// A small multiple of each of up to six lattice vectors, as the signed digits of one number. So
// shifts add as numbers do, and adding one to two others keeps their order.
using Shift = std::int32_t;
constexpr Shift shift_base = 32;

// Takes the multiple of the first vector out of a shift, which then starts with the next.
inline int pop_turns(Shift& shift) {
    const int turns = int(Index(shift + shift_base / 2) % shift_base) - shift_base / 2;
    shift = (shift - turns) / shift_base;
    return turns;
}

// A reduced basis. It has no vector if nothing is periodic.
struct Lattice {
    std::size_t size, dimension;
    std::vector<Twofold> vectors;
    // The product of a step with the j-th dual is its coordinate along the j-th vector.
    std::vector<double> duals;

    const double* dual(std::size_t j) const { return &duals[j * dimension]; }
    // Adds a whole multiple of the j-th vector to a point.
    void move(Twofold* point, std::size_t j, double turns) const;
    void move(Twofold* point, Shift shift) const {
        for (std::size_t j = 0; shift != 0; ++j) move(point, j, pop_turns(shift));
    }
    // The same in plain floats.
    void add_rounded(double* point, Shift shift) const;
};

struct Balls {
    std::size_t dimension;
    bool is_periodic, is_weighted;
    Vec<double> high{}, low{}, radii{};  // the last two only if it is periodic, and weighted
    Vec<Index> rows{};                   // the user's
    Vec<Shift> shifts{};                 // from the copy of that row which lies in the cell
    double largest_low = 0, largest_radius = 0;

    Index size() const { return Index(rows.size()); }
    const double* operator[](Index ball) const { return &high[ball * dimension]; }
    Twofold at(Index ball, std::size_t axis) const {
        return {(*this)[ball][axis], is_periodic ? low[ball * dimension + axis] : 0};
    }
    double radius(Index ball) const { return is_weighted ? radii[ball] : 0; }
    // Rounded to floats. `box` is the period that `Points` takes.
    Points centres(std::vector<double> box = {}) const {
        return {high.data(), size(), dimension, std::move(box)};
    }

    void add(const Twofold* centre, double radius, Index row, Shift shift);
    // The balls at these places, in this order.
    Balls chosen(const Vec<Index>& places) const;
};

// For each ball, the first with the same centre and radius.
Vec<Index> first_equals(const Balls& balls);

}  // namespace cuppers::cech
