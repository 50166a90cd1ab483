// The Delaunay triangulation of distinct points, within the flat that they span.
//
// Points go in one at a time, and each replaces the cells whose spheres strictly contain it (Bowyer
// and Watson). That settles ties as if each point had an infinitesimal weight, far larger than
// those before it. So cospherical points need no special care, no cell is flat, no point is lost.
#pragma once

#include <cstddef>
#include <optional>

#include "cech/predicates.hpp"
#include "support/points.hpp"

namespace cuppers::cech {

// The affine hull of some points, exactly.
struct Flat {
    Axes axes;
    std::vector<Index> corners;  // a simplex that spans it
};

// Nothing if the rows span more than `max_flat` dimensions.
std::optional<Flat> span_of(const Points& cloud, const Vec<Index>& rows);

// The rows in an order in which they go in quickly.
Vec<Index> insertion_order(const Points& cloud, Vec<Index> rows);

// The cells, flat, each with ascending vertices. Nothing if there would be more than `budget`. The
// corners of the flat go in first, and then the other rows in their order.
std::optional<Vec<Index>> delaunay(const Points& cloud, const Vec<Index>& rows, const Flat& flat,
                                   double budget);

}  // namespace cuppers::cech
