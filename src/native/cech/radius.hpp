// The value at which some balls first have a point in common, from the squared lengths of edges.
//
// At the value t a ball of radius r has grown to √(r² + t |t|), and t |t| is called the power. With
// no radii, the value is the radius of the smallest ball that holds the centres.
//
// A simplex has the value of one of its facets, unless it holds the point where its vertices have
// equal powers. Values are worked out to some 30 digits and rounded once, so equal spheres get
// equal values whichever balls they rest on. Thin simplices lose nothing: a power passes that of a
// facet by the squared distance from that point to the facet, and that is small in them.
#pragma once

#include <algorithm>
#include <cstddef>

#include "cech/twofold.hpp"
#include "complex/complex.hpp"

namespace cuppers::cech {

// A squared length, value × 4^exponent, which neither overflows nor underflows.
struct Square {
    Twofold value;
    int exponent;
};

inline Square squared_length(Span<const Twofold> step) {
    double largest = 0;
    for (const Twofold x : step) largest = std::max(largest, std::abs(x.high));
    if (largest == 0) return {{0, 0}, 0};
    const bool moderate = largest > 0x1p-100 && largest < 0x1p100;
    const int exponent = moderate ? 0 : std::max(-1000, std::ilogb(largest));
    const double scale = moderate ? 1 : std::ldexp(1, -exponent);
    Twofold sum{0, 0};
    for (const Twofold x : step) sum = sum + scaled(x, scale) * scaled(x, scale);
    return {sum, exponent};
}

// The value whose power this is.
inline double value_of(Twofold power, int exponent) {
    if (power.high == 0) return 0;
    const double sign = std::copysign(1.0, power.high);
    const double root = sign * rounded_root(scaled(power, sign));
    return exponent ? std::ldexp(root, exponent) : root;
}

// `Dimension` is that of the simplex, or 0 if it is not known in advance.
template <std::size_t Dimension>
class Simplex {
  public:
    Simplex(std::size_t dimension, bool is_weighted)
        : dimension_(dimension), is_weighted_(is_weighted) {}

    // For the caller to fill, for all vertices i > j. The radii are needed only if it is weighted.
    Square& edge(std::size_t i, std::size_t j) { return edges_[i * (i - 1) / 2 + j]; }
    double& radius(std::size_t i) { return radii_[i]; }

    // Its value, or -∞ where that is a facet's.
    double own_value() {
        const int exponent = to_one_scale();
        if (Dimension == 2 && !is_weighted_ && is_plainly_obtuse()) return -INFINITY;
        Twofold power;
        // The power is stationary at the centre, so an error there counts only by its square.
        if (Centre<double> rough; find(rough) && rough.fullness > 0x1p-10) {
            if (!(rough.least > 0)) return -INFINITY;
            power = power_at(rough.shares);
        } else if (rough.fullness > 1e-7 && rough.least < -0x1p-10 * rough.spread) {
            return -INFINITY;
        } else {
            Centre<Twofold> fine;
            if (!find(fine) || !(fine.least > 0)) return -INFINITY;
            power = is_weighted_ ? fine.square - weights_[0] : fine.square;
        }
        // Balls that just touch would otherwise get the root of a rounding error.
        if (is_weighted_ && std::abs(power.high) < 0x1p-88 * longest_) return 0;
        return std::isfinite(power.high) ? value_of(power, exponent) : -INFINITY;
    }

  private:
    static constexpr std::size_t room = Dimension ? Dimension : max_dimension;

    template <class Number>
    struct Centre {
        Number shares[room];  // its barycentric coordinates, but for that of vertex 0
        Number square;        // of its distance from vertex 0
        double least;         // of all the barycentric coordinates
        double spread;        // the sum of their sizes
        double fullness;      // the squared volume of the simplex, beside that of a cube
    };

    std::size_t size() const { return Dimension ? Dimension : dimension_; }

    int to_one_scale() {
        const Span<Square> edges{edges_, edges_ + size() * (size() + 1) / 2};
        int exponent = edges[0].exponent;
        for (const Square& square : edges) exponent = std::max(exponent, square.exponent);
        for (Square& square : edges) {
            if (square.exponent != exponent)
                square.value =
                    scaled(square.value, std::ldexp(1, 2 * (square.exponent - exponent)));
            longest_ = std::max(longest_, square.value.high);
        }
        for (std::size_t i = 0; is_weighted_ && i <= size(); ++i) {
            const double scaled_radius = exponent ? std::ldexp(radii_[i], -exponent) : radii_[i];
            weights_[i] = exact_product(scaled_radius, scaled_radius);
        }
        return exponent;
    }

    bool is_plainly_obtuse() const {
        double total = 0;
        for (std::size_t i = 0; i < size() * (size() + 1) / 2; ++i) total += edges_[i].value.high;
        return 2 * longest_ > total * (1 + 0x1p-48);
    }

    // With vertex 0 as origin and G the Gram matrix of the others, the centre has the barycentric
    // coordinates w where 2 G w is the diagonal of G, less the weights beyond that of vertex 0. Its
    // squared distance is wᵀ G w. Factor G = L D Lᵀ. False if the simplex is flat.
    template <class Number>
    bool find(Centre<Number>& centre) {
        const auto length = [&](std::size_t i, std::size_t j) {
            return as<Number>(edge(i, j).value);
        };
        Number gram[room][room], lower[room][room], *const shares = centre.shares;
        centre.square = {};
        centre.fullness = 1;
        for (std::size_t i = 0; i < size(); ++i) {
            Number* const row = gram[i];
            Number height = length(i + 1, 0), side = height;
            if (is_weighted_) side = side + as<Number>(weights_[0] - weights_[i + 1]);
            side = scaled(side, 0.5);
            for (std::size_t j = 0; j < i; ++j) {
                row[j] = scaled(length(i + 1, 0) + length(j + 1, 0) - length(i + 1, j + 1), 0.5);
                for (std::size_t k = 0; k < j; ++k) row[j] = row[j] - row[k] * lower[j][k];
                lower[i][j] = row[j] / gram[j][j];
                height = height - row[j] * lower[i][j];
                side = side - row[j] * shares[j];
            }
            if (!(rounded(height) > longest_ * 0x1p-100)) {
                centre.fullness = centre.least = centre.spread = 0;
                return false;
            }
            centre.fullness *= rounded(height) / longest_;
            row[i] = height;
            shares[i] = side / height;
            centre.square = centre.square + side * shares[i];
        }
        Number rest = as<Number>({1, 0});
        centre.least = centre.spread = 1;
        for (std::size_t i = size(); i-- > 0;) {
            for (std::size_t j = i + 1; j < size(); ++j)
                shares[i] = shares[i] - lower[j][i] * shares[j];
            rest = rest - shares[i];
            centre.least = std::min(centre.least, rounded(shares[i]));
            centre.spread += std::abs(rounded(shares[i]));
        }
        centre.least = std::min(centre.least, rounded(rest));
        return true;
    }

    // The mean power of the vertices, weighted by these shares, at their mean.
    Twofold power_at(const double* shares) {
        double all[room + 1] = {1};
        for (std::size_t i = 1; i <= size(); ++i) {
            all[i] = (shares[i - 1] + 1) - 1;  // so that they add up exactly
            all[0] -= all[i];
        }
        Twofold power = is_weighted_ ? weights_[0] * -all[0] : Twofold{0, 0};
        for (std::size_t i = 1; i <= size(); ++i) {
            Twofold sum = edge(i, 0).value * all[0];
            for (std::size_t j = 1; j < i; ++j) sum = sum + edge(i, j).value * all[j];
            power = power + (is_weighted_ ? sum - weights_[i] : sum) * all[i];
        }
        return power;
    }

    std::size_t dimension_;
    bool is_weighted_;
    double longest_ = 0;
    Square edges_[room * (room + 1) / 2];
    double radii_[room + 1];
    Twofold weights_[room + 1];
};

}  // namespace cuppers::cech
