// The last step with a small block whose witnesses leave some points uncovered: each of its edges
// is tested against those points alone, eight at a time.
//
// It works in floats, on squares, with the block's longest edge as the unit.
#pragma once

#include "rips/floats.hpp"

namespace cuppers {

// The lengths from `from` up to, but without, `to`.
struct Window {
    double from, to;
};

class Leftovers {
  public:
    explicit Leftovers(const BallTree& tree)
        : tree_(tree), margin_(4 * float_margin(tree)), floats_(tree) {}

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
        from_b_.resize(b.count * floats_.size());
        for (Index j = 0; j < b.count; ++j)
            floats_.squares(tree_.point(b.first + j), &from_b_[j * floats_.size()]);
        from_u_.resize(floats_.size());
        return true;
    }

    void add_witness(const double* witness) {
        floats_.squares(witness, spare_.data());
        for (std::size_t i = 0; i < floats_.size(); ++i)
            from_witnesses_[i] = std::min(from_witnesses_[i], spare_[i]);
    }

    void turn_to(Index u) { floats_.squares(tree_.point(u), from_u_.data()); }

    // For the edge of this length from u to point j of b: a point that may be in its lune, and
    // adjacent to no witness there; or `none`.
    Index stray(Index j, double length) const {
        const auto square = float(length * scale_ * length * scale_);
        const float sure = square - margin_, maybe = square + margin_;
        const float* const from_v = &from_b_[j * floats_.size()];
        const Index found = floats_.last([&](auto i) {
            const bool is_inside = std::max(from_u_[i], from_v[i]) <= maybe;
            const bool is_apart = from_witnesses_[i] >= sure;
            return is_inside & is_apart;
        });
        return found == none ? none : points_[found];
    }

  private:
    void place_points() {
        floats_.load(origin_, scale_, points_.size(),
                     [&](auto i) { return tree_.point(points_[i]); });
        from_witnesses_.assign(floats_.size(), INFINITY);
        spare_.resize(floats_.size());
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

    const BallTree& tree_;
    float margin_;
    Floats floats_;
    const double* origin_ = nullptr;
    double scale_ = 1;
    Vec<Index> points_;
    Vec<float> from_u_, from_b_, from_witnesses_, spare_;
};

}  // namespace cuppers
