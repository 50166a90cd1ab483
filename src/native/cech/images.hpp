// The Delaunay triangulation of a periodic box, from that of its points and their nearby images.
//
// The images of a point go in one after another, so ties are settled alike in every copy of the
// box. Adding a period to a coordinate must be exact.
#pragma once

#include <optional>

#include "support/points.hpp"

namespace cuppers::cech {

struct Cells {
    Vec<Index> vertices;  // a cell with fewer than `width` repeats its last one
    std::size_t width;
};

// Those of the cells and faces whose edges all join nearest images. No empty ball may be wider than
// `margin`, unless that is +∞. Nothing if it would take more than `budget` cells.
std::optional<Cells> periodic_delaunay(const Points& cloud, const Vec<Index>& rows, double margin,
                                       double budget);

}  // namespace cuppers::cech
