#include "cech/balls.hpp"

#include <algorithm>
#include <cmath>

namespace cuppers::cech {
namespace {

double root_of(Twofold square, int exponent) {
    return exponent ? std::ldexp(rounded_root(square), exponent) : rounded_root(square);
}

}  // namespace

Square squared_distance(const Points& cloud, Index a, Index b) {
    const double* x = cloud[a];
    const auto y = [&](std::size_t axis) { return cloud.image(cloud[b][axis], x[axis], axis); };
    double largest = 0;
    for (std::size_t axis = 0; axis < cloud.dimension; ++axis)
        largest = std::max(largest, std::abs(x[axis] - y(axis)));
    if (largest == 0) return {{0, 0}, 0};
    const bool moderate = largest > 0x1p-100 && largest < 0x1p100;
    const int exponent = moderate ? 0 : std::max(-1000, std::ilogb(largest));
    const double scale = moderate ? 1 : std::ldexp(1, -exponent);
    Twofold sum{0, 0};
    for (std::size_t axis = 0; axis < cloud.dimension; ++axis) {
        const Twofold difference = scaled(exact_sum(x[axis], -y(axis)), scale);
        sum = sum + difference * difference;
    }
    return {sum, exponent};
}

double edge_radius(Square edge) {
    return edge.value.high == 0 ? 0 : root_of(scaled(edge.value, 0.25), edge.exponent);
}

Circumsphere::Circumsphere(std::size_t dimension)
    : dimension_(dimension),
      edges_(dimension * (dimension + 1) / 2),
      gram_(dimension * dimension),
      lower_(dimension * dimension),
      weights_(dimension) {}

double Circumsphere::radius_if_central() {
    const std::size_t size = dimension_;
    int exponent = edges_[0].exponent;
    for (const Square& square : edges_) exponent = std::max(exponent, square.exponent);
    double longest = 0, total = 0;
    for (Square& square : edges_) {
        if (square.exponent != exponent)
            square.value = scaled(square.value, std::ldexp(1, 2 * (square.exponent - exponent)));
        longest = std::max(longest, square.value.high);
        total += square.value.high;
    }
    if (size == 2 && 2 * longest > total * (1 + 0x1p-48)) return 0;  // plainly obtuse

    // With vertex 0 as origin and G the Gram matrix of the others, the centre has the barycentric
    // weights w where G w = diag(G) / 2, and the squared radius is wᵀ G w. Factor G = L D Lᵀ.
    Twofold square{0, 0};
    for (std::size_t i = 0; i < size; ++i) {
        Twofold *row = &gram_[i * size], *lower = &lower_[i * size];
        const Twofold length = edge(i + 1, 0).value;
        Twofold height = length, side = scaled(length, 0.5);
        for (std::size_t j = 0; j < i; ++j) {
            row[j] = scaled(length + edge(j + 1, 0).value - edge(i + 1, j + 1).value, 0.5);
            for (std::size_t k = 0; k < j; ++k) row[j] = row[j] - row[k] * lower_[j * size + k];
            lower[j] = row[j] / gram_[j * size + j];
            height = height - row[j] * lower[j];
            side = side - row[j] * weights_[j];
        }
        if (!(height.high > longest * 0x1p-100)) return 0;  // flat
        row[i] = height;
        weights_[i] = side / height;
        square = square + side * weights_[i];
    }
    Twofold rest{1, 0};
    for (std::size_t i = size; i-- > 0;) {
        for (std::size_t j = i + 1; j < size; ++j)
            weights_[i] = weights_[i] - lower_[j * size + i] * weights_[j];
        if (!(weights_[i].high > 0)) return 0;
        rest = rest - weights_[i];
    }
    return rest.high > 0 ? root_of(square, exponent) : 0;
}

}  // namespace cuppers::cech
