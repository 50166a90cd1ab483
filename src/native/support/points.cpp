#include "support/points.hpp"

#include <algorithm>
#include <cstring>

#include "support/hash_index.hpp"

namespace cuppers {

Vec<Index> first_copies(const Points& points) {
    const std::size_t dimension = points.dimension;
    Vec<Index> first(points.size);
    HashIndex seen;
    Pace pace;
    for (Index row = 0; row < points.size; ++row, pace.step(dimension)) {
        const double* point = points[row];
        Word hash = 0;
        for (std::size_t axis = 0; axis < dimension; ++axis) {
            Word bits = 0;  // for -0 too
            if (point[axis] != 0) std::memcpy(&bits, point + axis, sizeof bits);
            hash = mixed(mixed(hash, Index(bits)), bits >> 32);
        }
        const auto is_equal = [&](Index other) {
            return std::equal(point, point + dimension, points[other]);
        };
        first[row] = seen.insert(hash_of(hash), row, is_equal).first;
    }
    return first;
}

}  // namespace cuppers
