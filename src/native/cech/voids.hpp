// The space that a triangulation has not yet filled.
#pragma once

#include "cech/balls.hpp"
#include "complex/complex.hpp"

namespace cuppers::cech {

// The shift of corner i of a q-simplex.
inline Shift shift_of_corner(const Complex& complex, std::size_t q, Index simplex, std::size_t i) {
    const Vec<Shift>& shifts = complex[1].shifts;
    return i == 0 || shifts.empty() ? 0 : shifts[complex.face_on(q, simplex, bit(0) | bit(i))];
}

struct Cage {
    Vec<Term> walls;
    Vec<Shift> shifts;  // of each wall, so that they fit together about the first cell
};

// The boundary, mod p, of the top cells that can be reached from this one through walls above t.
Cage cage_of(const Complex& complex, Index cell, double t, Index p);

}  // namespace cuppers::cech
