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
using Entries = double[max_size][max_size];

// Both determinants expand by minors. Minor number s takes the rows in the bit set s, and as many
// of the first columns. The sign of a term depends on how many of those rows come after its own.
constexpr int count_rows(std::size_t set) { return int(count_bits(set)); }
constexpr bool is_subtracted(std::size_t set, std::size_t row) {
    return count_rows(set >> (row + 1)) % 2;
}

struct Rounded {
    double value;
    double magnitude;  // the same sum with every term made positive
};

template <std::size_t Set, std::size_t... Row>
Rounded minor_of(const Entries& entries, const Rounded* minors, std::index_sequence<Row...>) {
    Rounded sum{0, 0};
    const auto add = [&](std::size_t row) {
        const double entry = entries[row][count_rows(Set) - 1];
        const Rounded& rest = minors[Set ^ (std::size_t(1) << row)];
        sum.value += (is_subtracted(Set, row) ? -entry : entry) * rest.value;
        sum.magnitude += std::abs(entry) * rest.magnitude;
    };
    ((Set >> Row & 1 ? add(Row) : void()), ...);
    return sum;
}

template <std::size_t... Before>
Rounded expand(const Entries& entries, std::index_sequence<Before...>) {
    Rounded minors[sizeof...(Before) + 1];
    minors[0] = {1, 1};
    constexpr auto rows = std::make_index_sequence<count_rows(sizeof...(Before))>();
    ((minors[Before + 1] = minor_of<Before + 1>(entries, minors, rows)), ...);
    return minors[sizeof...(Before)];
}

template <std::size_t Size = 1>
Rounded rounded_determinant(const Entries& entries, std::size_t size) {
    if constexpr (Size < max_size)
        if (size > Size) return rounded_determinant<Size + 1>(entries, size);
    return expand(entries, std::make_index_sequence<(1 << Size) - 1>());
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

int Predicates::sign(const Matrix& matrix) {
    const std::size_t size = matrix.size(), dimension = cloud_.dimension;
    const double* origin = cloud_[matrix.origin];
    pace_.step(size * dimension);
    double largest = 0;
    for (std::size_t i = 0; i < size; ++i) {
        const double* point = cloud_[matrix.rows[i]];
        for (std::size_t axis = 0; axis < dimension; ++axis)
            largest = std::max(largest, std::abs(point[axis] - origin[axis]));
    }
    if (largest == 0) return 0;

    // With entries near 1 nothing overflows, and all underflow together is far below `lost`.
    constexpr double lost = 1e-200;
    const bool moderate = largest > 0x1p-30 && largest < 0x1p30;
    const double scale = moderate ? 1 : std::ldexp(1, std::min(1000, -std::ilogb(largest)));
    Entries entries;
    for (std::size_t i = 0; i < size; ++i) {
        const double* point = cloud_[matrix.rows[i]];
        const auto entry = [&](std::size_t axis) { return (point[axis] - origin[axis]) * scale; };
        for (std::size_t j = 0; j < matrix.axes.size(); ++j) entries[i][j] = entry(matrix.axes[j]);
        if (!matrix.lifted) continue;
        double square = 0;
        for (std::size_t axis = 0; axis < dimension; ++axis) square += entry(axis) * entry(axis);
        entries[i][size - 1] = square;
    }
    // A term is rounded once in each entry, dimension + 2 times in a squared length, and at most j
    // times in a minor of size j. The rest of this count covers the errors of second order.
    const std::size_t roundings = size + dimension + size * (size + 1) / 2 + 4;
    const Rounded rounded = rounded_determinant(entries, size);
    if (std::abs(rounded.value) > double(roundings) * 0x1p-53 * rounded.magnitude + lost)
        return rounded.value > 0 ? 1 : -1;
    return exact_sign(matrix, largest);
}

int Predicates::exact_sign(const Matrix& matrix, double largest) {
    const std::size_t size = matrix.size(), dimension = cloud_.dimension;
    const double* origin = cloud_[matrix.origin];
    int unit = INT_MAX;
    for (std::size_t i = 0; i < size; ++i)
        for (std::size_t axis = 0; axis < dimension; ++axis)
            if (const double x = cloud_[matrix.rows[i]][axis]; x != origin[axis])
                unit = std::min({unit, to_dyadic(x).exponent, to_dyadic(origin[axis]).exponent});

    // The determinant has at most 7! × dimension terms, each a product of differences.
    const auto difference_bits = std::size_t(std::ilogb(largest) + 1 - unit);
    const auto count_bits = std::size_t(std::ilogb(5040.0 * double(dimension)) + 1);
    const Integers integers{(difference_bits * (size + matrix.lifted) + count_bits) / 64 + 1};
    const std::size_t width = integers.width, sets = std::size_t(1) << size;
    pace_.step((sets + dimension) * width * width);
    words_.assign((size * size + sets + 1) * width, 0);
    const auto entry = [&](std::size_t i, std::size_t j) {
        return &words_[(i * size + j) * width];
    };
    const auto minor = [&](std::size_t set) { return &words_[(size * size + set) * width]; };
    const auto subtract = [&](Word* result, std::size_t i, std::size_t axis) {
        const double x = cloud_[matrix.rows[i]][axis];
        if (x == origin[axis]) return;
        integers.add(result, x, unit);
        integers.add(result, -origin[axis], unit);
    };

    Word* difference = minor(sets);
    for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = 0; j < matrix.axes.size(); ++j)
            subtract(entry(i, j), i, matrix.axes[j]);
        for (std::size_t axis = 0; matrix.lifted && axis < dimension; ++axis) {
            std::fill_n(difference, width, 0);
            subtract(difference, i, axis);
            integers.add_product(entry(i, size - 1), difference, difference);
        }
    }
    *minor(0) = 1;
    for (std::size_t set = 1; set < sets; ++set) {
        const auto column = std::size_t(count_rows(set) - 1);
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
