// The shadows that points cast, as seen from one point u.
//
// A ball of radius |uv| that holds u and v holds the whole spindle of the points c at which they
// make an angle of over 150°. So such a c is adjacent to every member of the lune, which is then a
// cone, and the edge brings no critical simplex in any degree. Thus c dismisses the edges from u to
// all points within 30° of straight on, however far away they are.
//
// It works in floats, on several balls at once. A comparison that they cannot settle leaves a ball
// in view.
#pragma once

#include "rips/floats.hpp"

namespace cuppers {

class Shadows {
  public:
    static constexpr std::size_t lanes = 16;

    explicit Shadows(const BallTree& tree)
        : tree_(tree),
          dimension_(tree.dimension()),
          margin_(float_margin(tree)),
          centres_(dimension_ * lanes, 0) {}

    // Starts with none. No point that casts one is much farther from u than `unit`.
    void look_from(Index u, double unit) {
        origin_ = tree_.point(u);
        scale_ = unit > 1e-145 ? 1 / unit : 0;  // underflow may have touched shorter lengths
        blockers_.clear();
    }

    // Puts a ball, about x, in one of the lanes.
    void place(std::size_t lane, const double* x, double radius) {
        for (std::size_t k = 0; k < dimension_; ++k)
            centres_[k * lanes + lane] = float((x[k] - origin_[k]) * scale_);
        radii_[lane] = float(radius * scale_);
    }

    // A bit for each of the first lanes whose ball no single shadow holds.
    Index in_view(std::size_t count) const {
        const Index all = (Index(1) << count) - 1;
        if (dimension_ == 2) return look<2>(all);
        if (dimension_ == 3) return look<3>(all);
        return dimension_ == 4 ? look<4>(all) : look<0>(all);
    }

    // Adds the shadow of the point x, which is at this distance from u.
    void add(const double* x, double distance) {
        if (distance * scale_ < nearest) return;
        blockers_.push_back(float(-slope * distance * scale_));
        for (std::size_t k = 0; k < dimension_; ++k)
            blockers_.push_back(float((x[k] - origin_[k]) / distance));
    }

  private:
    // Beyond this ratio, rounding alone could put a point near u out of the lune of a long edge.
    static constexpr float nearest = 1e-3f, farthest = 1e4f;

    // A ball of radius r at the distance d is in the shadow of a point at the distance l, if the
    // cosine between the two is over x / 2 + √(3 - 3x²) / 2, where x = (l + 2r) / 2d. That lies
    // below its tangent at x = 1/4, so it is enough that d cosine > intercept d + slope (l + 2r).
    static constexpr float intercept = 0.89443f, slope = 0.1382f;

    // A `Dimension` other than 0 lets the loops unroll.
    template <std::size_t Dimension>
    Index look(Index open) const {
        const std::size_t dimension = Dimension ? Dimension : dimension_, stride = dimension + 1;
        const float* const centres = centres_.data();
        float needed[lanes] = {}, best[lanes] = {};
        for (std::size_t k = 0; k < dimension; ++k)
            for (std::size_t i = 0; i < lanes; ++i)
                needed[i] += centres[k * lanes + i] * centres[k * lanes + i];
        for (std::size_t i = 0; i < lanes; ++i) {
            const float distance = std::sqrt(needed[i]), radius = radii_[i];
            const float line = (intercept + margin_) * distance + 2 * slope * radius + 1e-15f;
            needed[i] = distance < farthest ? line : INFINITY;
        }
        const float *next = blockers_.data(), *const end = next + blockers_.size();
        while (open && next < end) {
            const float* const pause =
                next + std::min<std::size_t>(16 * stride, std::size_t(end - next));
            for (; next < pause; next += stride) {
                float along[lanes];
                CUPPERS_UNROLL_4
                for (std::size_t i = 0; i < lanes; ++i) along[i] = next[0] + next[1] * centres[i];
                for (std::size_t k = 1; k < dimension; ++k) {
                    CUPPERS_UNROLL_4
                    for (std::size_t i = 0; i < lanes; ++i)
                        along[i] += next[k + 1] * centres[k * lanes + i];
                }
                CUPPERS_UNROLL_4
                for (std::size_t i = 0; i < lanes; ++i)
                    best[i] = best[i] > along[i] ? best[i] : along[i];
            }
            Index hidden = 0;
            for (Index i = 0; i < lanes; ++i) hidden |= Index(best[i] > needed[i]) << i;
            open &= ~hidden;
        }
        return open;
    }

    const BallTree& tree_;
    std::size_t dimension_;
    float margin_;
    const double* origin_ = nullptr;
    double scale_ = 0;
    Vec<float> blockers_;  // for each, its term of that line, and then its direction
    Vec<float> centres_;   // a row for each axis
    float radii_[lanes] = {};
};

}  // namespace cuppers
