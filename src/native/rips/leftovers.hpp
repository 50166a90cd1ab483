// The last step with a small block whose witnesses leave some points uncovered: each of its edges
// is tested against those points alone, eight at a time.
//
// It works in floats, on squares, with the block's longest edge as the unit. A comparison that they
// cannot settle counts against the proof.
#pragma once

#include <cfloat>

#include "rips/ball_tree.hpp"

namespace cuppers {

// The lengths from `from` up to, but without, `to`.
struct Window {
    double from, to;
};

class Leftovers {
  public:
    explicit Leftovers(const BallTree& tree)
        : tree_(tree), margin_(float(tree.width() + 16) * 32 * FLT_EPSILON) {}

    // Takes the points of the open balls, for the edges between a and b that have these lengths.
    // Returns whether any point is left.
    bool load(const Ball& a, const Ball& b, Window lengths, Span<const Index> open,
              const Vec<const double*>& witnesses) {
        origin_ = tree_.point(a.first);
        scale_ = 1 / lengths.to;
        points_.clear();
        for (const Index w : open)
            for (Index x = tree_.ball(w).first; x < tree_.ball(w).last(); ++x) points_.push_back(x);
        for (const Ball* end : {&a, &b}) {
            place_points();
            for (Index u = end->first; u < end->last(); ++u) add_witness(tree_.point(u));
            if (!keep([&](float square) { return square <= 1 + margin_; })) return false;
        }
        place_points();
        for (const double* witness : witnesses) add_witness(witness);
        from_b_.resize(b.count * size_);
        for (Index j = 0; j < b.count; ++j) measure(tree_.point(b.first + j), &from_b_[j * size_]);
        from_u_.resize(size_);
        return true;
    }

    void add_witness(const double* witness) {
        measure(witness, spare_.data());
        for (std::size_t i = 0; i < size(); ++i)
            from_witnesses_[i] = std::min(from_witnesses_[i], spare_[i]);
    }

    void turn_to(Index u) { measure(tree_.point(u), from_u_.data()); }

    // For the edge of this length from u to point j of b: a point that may be in its lune, and
    // adjacent to no witness there; or `none`.
    Index stray(Index j, double length) const {
        const auto square = float(length * scale_ * length * scale_);
        const float sure = square - margin_, maybe = square + margin_;
        const float* const from_v = &from_b_[j * size_];
        std::int32_t found = -1;
        for (std::int32_t i = 0; i < std::int32_t(size()); ++i) {
            const bool is_inside = std::max(from_u_[i], from_v[i]) <= maybe;
            const bool is_apart = from_witnesses_[i] >= sure;
            found = std::max(found, (is_inside & is_apart) ? i : -1);
        }
        return found < 0 ? none : points_[std::size_t(found)];
    }

  private:
    static constexpr std::size_t lanes = 8;
    static constexpr float far_away = 1e9f;

    // Tells the compiler that the loops have no remainder.
    std::size_t size() const { return size_ / lanes * lanes; }
    float placed(const double* x, std::size_t k) const {
        return float((x[k] - origin_[k]) * scale_);
    }

    void place_points() {
        size_ = (points_.size() + lanes - 1) / lanes * lanes;
        coordinates_.assign(tree_.width() * size_, far_away);
        for (std::size_t i = 0; i < points_.size(); ++i)
            for (std::size_t k = 0; k < tree_.width(); ++k)
                coordinates_[k * size_ + i] = placed(tree_.point(points_[i]), k);
        from_witnesses_.assign(size_, INFINITY);
        spare_.resize(size_);
    }

    // Only the points that are near enough to one of those just measured from. Says if any is.
    template <class IsNear>
    bool keep(IsNear is_near) {
        std::size_t kept = 0;
        for (std::size_t i = 0; i < points_.size(); ++i) {
            points_[kept] = points_[i];
            kept += is_near(from_witnesses_[i]);
        }
        points_.resize(kept);
        return kept > 0;
    }

    void measure(const double* x, float* CUPPERS_RESTRICT out) const {
        std::fill(out, out + size(), 0.0f);
        for (std::size_t k = 0; k < tree_.width(); k += 4) {
            const float *a = coordinates_.data() + k * size_, *b = a + size_, *c = b + size_,
                        *d = c + size_;
            const float at[] = {placed(x, k), placed(x, k + 1), placed(x, k + 2), placed(x, k + 3)};
            for (std::size_t i = 0; i < size(); ++i) {
                const float p = a[i] - at[0], q = b[i] - at[1], r = c[i] - at[2], s = d[i] - at[3];
                out[i] += (p * p + q * q) + (r * r + s * s);
            }
        }
    }

    const BallTree& tree_;
    float margin_;
    const double* origin_ = nullptr;
    double scale_ = 1;
    std::size_t size_ = 0;
    Vec<Index> points_;
    Vec<float> coordinates_;  // a row for each axis
    Vec<float> from_u_, from_b_, from_witnesses_, spare_;
};

}  // namespace cuppers
