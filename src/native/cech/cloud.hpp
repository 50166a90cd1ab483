// A view of the user's points. They are never moved or scaled, since that would round them.
#pragma once

#include <cstddef>

#include "support/vec.hpp"

namespace cuppers::cech {

// The coordinates are finite, and small enough that distances are too.
struct Cloud {
    const double* coordinates;
    Index size;
    std::size_t dimension;

    const double* operator[](Index row) const { return coordinates + row * dimension; }
};

// For each row, the first row with the same point.
Vec<Index> first_copies(const Cloud& cloud);

}  // namespace cuppers::cech
