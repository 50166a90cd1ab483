// Which points are near each other, and how many simplices that makes.
//
// Nearness here is rough: it may let in a pair that is farther by a rounding error, and never
// leaves one out. Radii have the last word.
#pragma once

#include <cstddef>

#include "support/kdtree.hpp"
#include "support/points.hpp"

namespace cuppers::cech {

class Neighbours {
  public:
    Neighbours(const Points& cloud, Vec<Index> rows, double reach);

    // Appends the later rows that are within reach of this one, in no order.
    void after(Index row, Vec<Index>& found);

  private:
    const Points& cloud_;
    KdTree tree_;
    double reach_;
    Pace pace_;
};

// An estimate of the number of simplices through dimension `top` with no edge longer than `reach`.
// It is exact where every pair is in reach.
double count_cliques(const Points& cloud, const Vec<Index>& rows, std::size_t top, double reach);

}  // namespace cuppers::cech
