#include "cech/cloud.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cuppers::cech {

Vec<Index> first_copies(const Cloud& cloud) {
    const std::size_t dimension = cloud.dimension;
    Pace pace;
    Vec<Index> rows(cloud.size), first(cloud.size);
    std::iota(rows.begin(), rows.end(), Index(0));
    std::sort(rows.begin(), rows.end(), [&](Index a, Index b) {
        const auto [x, y] = std::mismatch(cloud[a], cloud[a] + dimension, cloud[b]);
        pace.step(1 + std::size_t(x - cloud[a]));
        return x == cloud[a] + dimension ? a < b : *x < *y;
    });
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const double* point = cloud[rows[i]];
        const bool repeats = i && std::equal(point, point + dimension, cloud[rows[i - 1]]);
        first[rows[i]] = repeats ? first[rows[i - 1]] : rows[i];
    }
    return first;
}

}  // namespace cuppers::cech
