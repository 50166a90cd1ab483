// The shadows that points cast, as seen from one point u.
//
// A ball of radius |uv| that holds u and v holds the whole spindle of the points c at which they
// make an angle of over 150°. So such a c is adjacent to every member of the lune, which is then a
// cone, and the edge brings no critical simplex in any degree. Thus c dismisses the edges from u to
// all points within 30° of straight on, however far away they are.
//
// It works in floats, on directions. A comparison that they cannot settle leaves a point in view.
#pragma once

#include <cfloat>

#include "rips/ball_tree.hpp"

namespace cuppers {

class Shadows {
  public:
    explicit Shadows(const BallTree& tree)
        : tree_(tree),
          dimension_(tree.dimension()),
          margin_(float(tree.width() + 16) * 8 * FLT_EPSILON),
          direction_(dimension_) {}

    // Starts with none. No point that casts one is much farther from u than `unit`.
    void look_from(Index u, double unit) {
        origin_ = tree_.point(u);
        unit_ = unit;
        count_ = 0;
        blockers_.clear();
    }

    // Whether one shadow holds the whole of a ball, whose centre x is at this distance from u.
    bool hide(const double* x, double distance, double radius) {
        if (distance < shortest || 2 * radius > distance) return false;
        const double scale = 1 / distance;
        for (std::size_t k = 0; k < dimension_; ++k)
            direction_[k] = float((x[k] - origin_[k]) * scale);
        const auto units = float(std::min(unit_ * scale, 1e30));
        const float depth = float(2 * radius * scale) + margin_;
        const float* const end = blockers_.data() + blockers_.size();
        for (const float* some = blockers_.data(); some < end; some += (dimension_ + 1) * lanes) {
            float cosines[lanes] = {};
            for (std::size_t k = 0; k < dimension_; ++k)
                for (std::size_t i = 0; i < lanes; ++i)
                    cosines[i] += direction_[k] * some[(k + 1) * lanes + i];
            std::int32_t hidden = 0;
            for (std::size_t i = 0; i < lanes; ++i) {
                const float start = some[i] * units, beyond = cosines[i] - start - depth;
                const float aside = 1 + margin_ - cosines[i] * cosines[i];
                hidden |= (beyond * std::fabs(beyond) > 3 * aside) & (start > nearest);
            }
            if (hidden) return true;
        }
        return false;
    }

    // Adds the shadow of the point x, which is at this distance from u.
    void add(const double* x, double distance) {
        if (distance < shortest) return;
        if (count_ % lanes == 0) blockers_.insert(blockers_.end(), (dimension_ + 1) * lanes, 0);
        float* const own =
            &blockers_[blockers_.size() - (dimension_ + 1) * lanes + count_++ % lanes];
        own[0] = float(distance / unit_);
        const double scale = 1 / distance;
        for (std::size_t k = 0; k < dimension_; ++k)
            own[(k + 1) * lanes] = float((x[k] - origin_[k]) * scale);
    }

  private:
    static constexpr std::size_t lanes = 32;
    // Underflow may have touched shorter lengths.
    static constexpr double shortest = 1e-148;
    // Of an edge's length. A point that is nearer to u could be out of the lune by rounding alone.
    static constexpr float nearest = 1e-7f;

    const BallTree& tree_;
    std::size_t dimension_;
    float margin_;
    const double* origin_ = nullptr;
    double unit_ = 1;
    std::size_t count_ = 0;
    // For each group of points: a row of their distances, and one for each axis of their
    // directions.
    Vec<float> blockers_;
    Vec<float> direction_;
};

}  // namespace cuppers
