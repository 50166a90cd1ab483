#include "support/points.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cuppers {

Vec<Index> first_copies(const Points& points) {
    const std::size_t dimension = points.dimension;
    Pace pace;
    Vec<Index> rows(points.size), first(points.size);
    std::iota(rows.begin(), rows.end(), Index(0));
    std::sort(rows.begin(), rows.end(), [&](Index a, Index b) {
        const auto [x, y] = std::mismatch(points[a], points[a] + dimension, points[b]);
        pace.step(1 + std::size_t(x - points[a]));
        return x == points[a] + dimension ? a < b : *x < *y;
    });
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const double* point = points[rows[i]];
        const bool repeats = i && std::equal(point, point + dimension, points[rows[i - 1]]);
        first[rows[i]] = repeats ? first[rows[i - 1]] : rows[i];
    }
    return first;
}

}  // namespace cuppers
