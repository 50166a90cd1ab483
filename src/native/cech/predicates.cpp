#include "cech/predicates.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstring>
#include <utility>

#include "support/compiler.hpp"

namespace cuppers::cech {
namespace {

constexpr std::size_t max_size = max_flat + 1;

struct Rounded {
    double value;
    double magnitude;  // the same sum with every term made positive
};

Rounded operator+(Rounded a, Rounded b) { return {a.value + b.value, a.magnitude + b.magnitude}; }
Rounded operator-(Rounded a, Rounded b) { return {a.value - b.value, a.magnitude + b.magnitude}; }
Rounded operator*(Rounded a, Rounded b) { return {a.value * b.value, a.magnitude * b.magnitude}; }

using Entries = Rounded[max_size][max_size];

template <std::size_t Size = 1>
Rounded rounded_determinant(const Entries& entries, std::size_t size) {
    if constexpr (Size < max_size)
        if (size > Size) return rounded_determinant<Size + 1>(entries, size);
    return determinant<Size>(entries);
}

// A float as mantissa × 2^exponent, with an odd mantissa. Zero has the highest exponent.
struct Dyadic {
    std::int64_t mantissa;
    int exponent;
};

Dyadic to_dyadic(double x) {
    if (x == 0) return {0, INT_MAX};
    std::uint64_t bits;
    std::memcpy(&bits, &x, sizeof bits);
    const int biased = int(bits >> 52 & 0x7ff);
    const std::uint64_t one = std::uint64_t(1) << 52, whole = bits % one + (biased ? one : 0);
    const int zeros = int(lowest_bit(whole));
    const auto odd = std::int64_t(whole >> zeros);
    return {x < 0 ? -odd : odd, std::max(biased, 1) - 1075 + zeros};
}

// Integers in two's complement, `width` words each. What overflows is dropped, which does no harm
// so long as the final result fits.
struct Integers {
    std::size_t width;

    // sum += x / 2^unit, which is whole.
    void add(Word* sum, double x, int unit) const {
        const Dyadic dyadic = to_dyadic(x);
        if (!dyadic.mantissa) return;
        const auto shift = std::size_t(dyadic.exponent - unit);
        Word word = Word(dyadic.mantissa) << shift % 64, carry = 0;
        Word next = Word(dyadic.mantissa >> 1 >> (63 - shift % 64));
        for (std::size_t i = shift / 64; i < width; ++i) {
            const TwoWords total = multiply_add(sum[i], 1, word, carry);
            sum[i] = total.low;
            carry = total.high;
            word = std::exchange(next, x < 0 ? ~Word(0) : 0);
        }
    }
    void add_product(Word* sum, const Word* a, const Word* b) const {
        for (std::size_t i = 0; i < width; ++i) {
            if (!a[i]) continue;
            Word carry = 0;
            for (std::size_t j = 0; i + j < width; ++j) {
                const TwoWords total = multiply_add(a[i], b[j], sum[i + j], carry);
                sum[i + j] = total.low;
                carry = total.high;
            }
        }
    }
    void negate(Word* x) const {
        bool carry = true;
        for (std::size_t i = 0; i < width; ++i) {
            x[i] = ~x[i] + carry;
            carry = carry && !x[i];
        }
    }
    int sign(const Word* x) const {
        if (x[width - 1] >> 63) return -1;
        return std::any_of(x, x + width, [](Word word) { return word != 0; });
    }
};

}  // namespace

// The later ball's weight is lowered, which lifts it off the plane that the others lie in.
bool Predicates::breaks_tie(const Index* simplex, Index ball) {
    const std::size_t width = axes_.size() + 1;
    const auto is_later = [&](Index a, Index b) {
        for (std::size_t axis = 0; axis < balls_.dimension; ++axis)
            if (balls_.at(a, axis) != balls_.at(b, axis))
                return balls_.at(b, axis) < balls_.at(a, axis);
        return balls_.rows[a] > balls_.rows[b];
    };
    for (Index before = none;;) {
        std::size_t latest = width;
        for (std::size_t i = 0; i < width; ++i)
            if ((before == none || is_later(before, simplex[i])) &&
                is_later(simplex[i], latest < width ? simplex[latest] : ball))
                latest = i;
        if (latest == width) return false;
        if (const int sign = side<0>(simplex, latest, ball)) return sign > 0;
        before = simplex[latest];
    }
}

int Predicates::sign(const Matrix& matrix) {
    const std::size_t size = axes_.size() + matrix.lifted, dimension = balls_.dimension;
    const auto step = [&](std::size_t i, std::size_t axis) {
        const Twofold to = balls_.at(matrix.rows[i], axis), from = balls_.at(matrix.origin, axis);
        return (to.high - from.high) + (to.low - from.low);
    };
    const double radius = balls_.radius(matrix.origin);
    const auto other_radius = [&](std::size_t i) { return balls_.radius(matrix.rows[i]); };
    pace_.step(size * dimension);
    double largest = 0;
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t axis = 0; axis < dimension; ++axis)
            largest = std::max(largest, std::abs(step(i, axis)));
        if (matrix.lifted && other_radius(i) != radius)
            largest = std::max({largest, other_radius(i), radius});
    }
    if (largest == 0) return 0;

    // With entries near 1 nothing overflows, and all underflow together is far below `lost`.
    constexpr double lost = 1e-200;
    const bool moderate = largest > 0x1p-30 && largest < 0x1p30;
    const double scale = moderate ? 1 : std::ldexp(1, std::min(1000, -std::ilogb(largest)));
    const auto term = [&](double x) { return Rounded{x * scale, std::abs(x * scale)}; };
    Entries entries;
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = 0; j < axes_.size(); ++j) entries[i][j] = term(step(i, axes_[j]));
        if (!matrix.lifted) continue;
        Rounded power{0, 0};
        if (other_radius(i) != radius)
            power = term(radius - other_radius(i)) * term(radius + other_radius(i));
        for (std::size_t axis = 0; axis < dimension; ++axis)
            power = power + term(step(i, axis)) * term(step(i, axis));
        entries[i][size - 1] = power;
    }
    // A term is rounded twice in each entry, dimension + 5 times in a power, and at most j times in
    // a minor of size j. The rest of this count covers the errors of second order.
    const std::size_t roundings = 2 * size + dimension + size * (size + 1) / 2 + 8;
    const Rounded found = rounded_determinant(entries, size);
    if (std::abs(found.value) > double(roundings) * 0x1p-53 * found.magnitude + lost)
        return found.value > 0 ? 1 : -1;
    return exact_sign(matrix, largest);
}

int Predicates::exact_sign(const Matrix& matrix, double largest) {
    const std::size_t size = axes_.size() + matrix.lifted, dimension = balls_.dimension;
    const double radius = balls_.radius(matrix.origin);
    const auto has_other_radius = [&](std::size_t i) {
        return matrix.lifted && balls_.radius(matrix.rows[i]) != radius;
    };
    int unit = INT_MAX;
    const auto fit = [&](double x, double y) {
        if (x != y) unit = std::min({unit, to_dyadic(x).exponent, to_dyadic(y).exponent});
    };
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t axis = 0; axis < dimension; ++axis) {
            const Twofold x = balls_.at(matrix.rows[i], axis), y = balls_.at(matrix.origin, axis);
            fit(x.high, y.high);
            fit(x.low, y.low);
        }
        if (has_other_radius(i)) fit(balls_.radius(matrix.rows[i]), radius);
    }

    // The determinant has at most 7! × (dimension + 1) terms, each a product of differences.
    const auto difference_bits = std::size_t(std::ilogb(largest * (1 + 0x1p-50)) + 1 - unit);
    const auto term_bits = std::size_t(std::ilogb(5040.0 * double(dimension + 1)) + 1);
    const Integers integers{(difference_bits * (size + matrix.lifted) + term_bits) / 64 + 1};
    const std::size_t width = integers.width, sets = std::size_t(1) << size;
    pace_.step((sets + dimension) * width * width);
    words_.assign((size * size + sets + 2) * width, 0);
    const auto entry = [&](std::size_t i, std::size_t j) {
        return &words_[(i * size + j) * width];
    };
    const auto minor = [&](std::size_t set) { return &words_[(size * size + set) * width]; };
    const auto subtract = [&](Word* result, double x, double y) {
        if (x == y) return;
        integers.add(result, x, unit);
        integers.add(result, -y, unit);
    };
    const auto step = [&](Word* result, std::size_t i, std::size_t axis) {
        const Twofold x = balls_.at(matrix.rows[i], axis), y = balls_.at(matrix.origin, axis);
        subtract(result, x.high, y.high);
        subtract(result, x.low, y.low);
    };

    Word *difference = minor(sets), *sum = minor(sets + 1);
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = 0; j < axes_.size(); ++j) step(entry(i, j), i, axes_[j]);
        for (std::size_t axis = 0; matrix.lifted && axis < dimension; ++axis) {
            std::fill_n(difference, width, 0);
            step(difference, i, axis);
            integers.add_product(entry(i, size - 1), difference, difference);
        }
        if (!has_other_radius(i)) continue;
        std::fill_n(difference, 2 * width, 0);
        subtract(difference, radius, balls_.radius(matrix.rows[i]));
        subtract(sum, radius, -balls_.radius(matrix.rows[i]));
        integers.add_product(entry(i, size - 1), difference, sum);
    }
    *minor(0) = 1;
    for (std::size_t set = 1; set < sets; ++set) {
        const std::size_t column = count_bits(set) - 1;
        // Negating the sum before each term makes the signs alternate and the last one positive.
        for (std::size_t row = 0; row < size; ++row) {
            if (!(set >> row & 1)) continue;
            integers.negate(minor(set));
            integers.add_product(minor(set), minor(set ^ (std::size_t(1) << row)),
                                 entry(row, column));
        }
    }
    return integers.sign(minor(sets - 1));
}

}  // namespace cuppers::cech
