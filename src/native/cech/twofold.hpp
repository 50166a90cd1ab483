// Numbers of about 32 digits, each the sum of two floats, after Dekker and Knuth.
//
// The low part is at most half a unit in the last place of the high one. The error of a sum is
// small beside its terms, not beside itself. All of it relies on operations not being fused.
#pragma once

#include <cmath>
#include <type_traits>

namespace cuppers::cech {

struct Twofold {
    double high, low;
};

inline bool operator!=(Twofold a, Twofold b) { return a.high != b.high || a.low != b.low; }
inline bool operator<(Twofold a, Twofold b) {
    return a.high < b.high || (a.high == b.high && a.low < b.low);
}

// For code that works in either precision.
inline double rounded(double a) { return a; }
inline double rounded(Twofold a) { return a.high; }
template <class Number>
Number as(Twofold a) {
    if constexpr (std::is_same_v<Number, double>)
        return a.high;
    else
        return a;
}

inline Twofold exact_sum(double a, double b) {
    const double sum = a + b, part = sum - a;
    return {sum, (a - (sum - part)) + (b - part)};
}

inline Twofold exact_product(double a, double b) {
    const auto upper_half = [](double x) {
        const double spread = x * (0x1p27 + 1);
        return spread - (spread - x);
    };
    const double a1 = upper_half(a), a2 = a - a1, b1 = upper_half(b), b2 = b - b1, product = a * b;
    return {product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2};
}

inline Twofold operator+(Twofold a, Twofold b) {
    const Twofold sum = exact_sum(a.high, b.high);
    return exact_sum(sum.high, sum.low + (a.low + b.low));
}

inline Twofold operator-(Twofold a, Twofold b) { return a + Twofold{-b.high, -b.low}; }

inline Twofold operator*(Twofold a, Twofold b) {
    const Twofold product = exact_product(a.high, b.high);
    return exact_sum(product.high, product.low + (a.high * b.low + a.low * b.high));
}

inline Twofold operator*(Twofold a, double b) {
    const Twofold product = exact_product(a.high, b);
    return exact_sum(product.high, product.low + a.low * b);
}

inline Twofold operator/(Twofold a, Twofold b) {
    const double first = a.high / b.high;
    return exact_sum(first, (a - b * first).high / b.high);
}

inline double scaled(double a, double power_of_two) { return a * power_of_two; }
inline Twofold scaled(Twofold a, double power_of_two) {
    return {a.high * power_of_two, a.low * power_of_two};
}

// The float nearest to the root of a positive number. The last digits, which are noise, go first,
// so that a root halfway between two floats rounds the same way however it was reached.
inline double rounded_root(Twofold a) {
    const double root = std::sqrt(a.high);
    const double rest = (a - exact_product(root, root)).high / (2 * root);
    const double coarse = root * 0x1p-36;
    return root + ((rest + coarse) - coarse);
}

}  // namespace cuppers::cech
