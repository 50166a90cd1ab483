// The signs of the determinants that decide a Delaunay triangulation. They are always right.
//
// Each is tried in floating point with a bound on its error, and where that does not settle it, in
// integers that are wide enough to hold it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/points.hpp"

namespace cuppers::cech {

// The highest dimension that is triangulated. Above it the triangulation of any cloud that fits in
// memory takes longer than listing the Čech complex does.
constexpr std::size_t max_flat = 6;

// The coordinates that serve as a chart of the flat which the points span.
using Axes = std::vector<std::size_t>;

class Predicates {
  public:
    explicit Predicates(const Points& cloud) : cloud_(cloud) {}

    // The orientation of a simplex of axes.size() + 1 rows, or 0 if it is flat in that chart.
    int orientation(const Index* simplex, const Axes& axes) {
        return sign({simplex + 1, simplex[0], axes, false});
    }
    // Whether the row is strictly inside the sphere through a positively oriented simplex. Squared
    // lengths take in every coordinate, so the chart need not keep distances.
    bool in_sphere(const Index* simplex, Index row, const Axes& axes) {
        return sign({simplex, row, axes, true}) == (axes.size() % 2 ? -1 : 1);
    }

  private:
    // Its rows are points less the origin, in the chart, and then their squared lengths if lifted.
    struct Matrix {
        const Index* rows;
        Index origin;
        const Axes& axes;
        bool lifted;

        std::size_t size() const { return axes.size() + lifted; }
    };

    int sign(const Matrix& matrix);
    int exact_sign(const Matrix& matrix, double largest);

    const Points& cloud_;
    Vec<std::uint64_t> words_;
    Pace pace_;
};

}  // namespace cuppers::cech
