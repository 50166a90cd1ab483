// Some points as floats, about an origin and to a scale, for passes that take eight at a time.
//
// They serve proofs only: a comparison that floats cannot settle must count against the proof.
#pragma once

#include <cfloat>
#include <cstring>

#include "rips/ball_tree.hpp"

namespace cuppers {

// Beyond what floats can do to a length or its square, as a fraction of the largest involved.
inline float float_margin(const BallTree& tree) {
    return float(tree.width() + 16) * 8 * FLT_EPSILON;
}

class Floats {
  public:
    static constexpr float far_away = 1e9f;

    explicit Floats(const BallTree& tree) : width_(tree.width()) {}

    // Takes point(i) for each i < count, and pads them with points that are far away.
    template <class Point>
    void load(const double* origin, double scale, std::size_t count, Point point) {
        origin_ = origin;
        scale_ = scale;
        stride_ = size_ = padded(count);
        coordinates_.assign(width_ * stride_, far_away);
        for (std::size_t i = 0; i < count; ++i) {
            const double* const x = point(i);
            for (std::size_t k = 0; k < width_; ++k) coordinates_[k * stride_ + i] = placed(x, k);
        }
    }
    // The passes take only so many of the first points, and their padding.
    void use_first(std::size_t count) { size_ = padded(count); }
    // This tells the compiler that the loops have no remainder.
    std::size_t size() const { return size_ / lanes * lanes; }

    // The squares of their distances from x.
    void squares(const double* x, float* CUPPERS_RESTRICT out) const {
        for (std::size_t k = 0; k < width_; k += 4) {
            const float *a = coordinates_.data() + k * stride_, *b = a + stride_, *c = b + stride_,
                        *d = c + stride_;
            const float at[] = {placed(x, k), placed(x, k + 1), placed(x, k + 2), placed(x, k + 3)};
            const auto square = [&](std::size_t i) {
                const float p = a[i] - at[0], q = b[i] - at[1], r = c[i] - at[2], s = d[i] - at[3];
                return (p * p + q * q) + (r * r + s * s);
            };
            if (k == 0)
                for (std::size_t i = 0; i < size(); ++i) out[i] = square(i);
            else
                for (std::size_t i = 0; i < size(); ++i) out[i] += square(i);
        }
    }
    void distances(const double* x, float* CUPPERS_RESTRICT out) const {
        squares(x, out);
        for (std::size_t i = 0; i < size(); ++i) out[i] = std::sqrt(out[i]);
    }

    // A point whose value(i) ≥ 0 is least, but for its last few bits.
    template <class Value>
    std::size_t least(Value value) const {
        const std::int32_t places = std::int32_t(1) << bit_width(size_);
        std::int32_t best = INT32_MAX;
        for (std::int32_t i = 0; i < std::int32_t(size()); ++i) {
            const float x = value(i);
            std::int32_t bits;
            std::memcpy(&bits, &x, sizeof bits);
            best = std::min(best, (bits & -places) | i);
        }
        return std::size_t(best & (places - 1));
    }

    // The last point that passes a test, or `none`.
    template <class Test>
    Index last(Test test) const {
        std::int32_t found = -1;
        for (std::int32_t i = 0; i < std::int32_t(size()); ++i)
            found = std::max(found, test(i) ? i : -1);
        return Index(found);
    }

  private:
    static constexpr std::size_t lanes = 8;

    static std::size_t padded(std::size_t count) { return (count + lanes - 1) / lanes * lanes; }
    float placed(const double* x, std::size_t k) const {
        return float((x[k] - origin_[k]) * scale_);
    }

    std::size_t width_, stride_ = 0, size_ = 0;
    const double* origin_ = nullptr;
    double scale_ = 1;
    Vec<float> coordinates_;  // a row for each axis
};

}  // namespace cuppers
