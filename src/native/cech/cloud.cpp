#include "cech/cloud.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cuppers::cech {
namespace {

std::size_t widest_axis(const Cloud& cloud, Span<Index> rows, Pace& pace) {
    std::size_t widest = 0;
    double most = 0;
    for (std::size_t axis = 0; axis < cloud.dimension; ++axis) {
        double low = cloud[rows[0]][axis], high = low;
        for (const Index row : rows)
            low = std::min(low, cloud[row][axis]), high = std::max(high, cloud[row][axis]);
        if (high - low > most) most = high - low, widest = axis;
        pace.step(rows.size());
    }
    return widest;
}

void arrange(const Cloud& cloud, Span<Index> rows, std::size_t* axes, Pace& pace) {
    if (rows.empty()) return;
    const std::size_t half = rows.size() / 2, axis = widest_axis(cloud, rows, pace);
    axes[half] = axis;
    std::nth_element(rows.first, rows.first + half, rows.last, [&](Index a, Index b) {
        return std::pair(cloud[a][axis], a) < std::pair(cloud[b][axis], b);
    });
    arrange(cloud, {rows.first, rows.first + half}, axes, pace);
    arrange(cloud, {rows.first + half + 1, rows.last}, axes + half + 1, pace);
}

}  // namespace

void arrange_in_space(const Cloud& cloud, Span<Index> rows, std::size_t* axes) {
    Pace pace;
    arrange(cloud, rows, axes, pace);
}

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
