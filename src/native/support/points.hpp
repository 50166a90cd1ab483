// A view of the user's points, in Euclidean space or in a periodic box.
#pragma once

#include <cmath>
#include <cstddef>

#include "support/vec.hpp"

namespace cuppers {

// The coordinates are finite, and small enough that distances are too.
struct Points {
    const double* coordinates;
    Index size;
    std::size_t dimension;
    // Empty, or one for each axis, with +∞ for none. Coordinates then lie between 0 and it.
    std::vector<double> period;

    const double* operator[](Index row) const { return coordinates + row * dimension; }

    // The image of the coordinate `y` that is nearest to `x`.
    double image(double y, double x, std::size_t axis) const {
        if (period.empty() || 2 * std::abs(x - y) <= period[axis]) return y;
        return y < x ? y + period[axis] : y - period[axis];
    }
    // Along one axis, the least distance between two intervals.
    double gap(double low, double high, double other_low, double other_high,
               std::size_t axis) const {
        const double direct = std::max({0.0, low - other_high, other_low - high});
        if (period.empty()) return direct;
        return std::min(direct, period[axis] - std::max(high - other_low, other_high - low));
    }
};

// The distance round a circle between two coordinates that differ by so much.
inline double shorter_way(double difference, double period) {
    const double direct = std::abs(difference), around = period - direct;
    return direct < around ? direct : around;
}

// For each row, the first row with the same point.
Vec<Index> first_copies(const Points& points);

}  // namespace cuppers
