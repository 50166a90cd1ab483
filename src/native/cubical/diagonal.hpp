// The products of cochains on a grid, and the diagonal that they give its core.
#pragma once

#include "complex/fine.hpp"
#include "cubical/morse.hpp"

namespace cuppers::cubical {

// One term of a product on a cube: two of its faces, by the axes that they span and those along
// which they lie at its far side.
struct Cut {
    Axes front, front_far, back, back_far;
    bool negative;
};

// The terms of a product on the cubes that span these axes.
Vec<Cut> cuts_of(Axes axes, Product product);

// The face of a cube that spans `axes`, and lies at its far side along `far`.
inline Cube face_of(const Grid& grid, Cube cube, Axes axes, Axes far) {
    for (; far; far &= far - 1) cube.corner = grid.next(cube.corner, lowest_bit(far));
    return {cube.corner, axes};
}

// As in Fine::split_core, with a list for each of the cells.
Lists<Split> splits_of(const Morse& morse, Wanted wanted, Span<const Index> cells);

}  // namespace cuppers::cubical
