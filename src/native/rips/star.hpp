// The nearest neighbours of one point, nearest first. The lune of its edge to one of them lies
// among those before it, where a few passes mostly show that it is connected, or is a cone.
//
// It works in floats, on squares, with the point as origin. A comparison that they cannot settle
// counts against the proof.
#pragma once

#include <cfloat>
#include <cstring>
#include <numeric>

#include "rips/ball_tree.hpp"

namespace cuppers {

class Star {
  public:
    explicit Star(const BallTree& tree)
        : tree_(tree), margin_(float(tree.width() + 16) * 8 * FLT_EPSILON) {}

    // Takes every point within some radius of u: `most`, or less if that holds over `wanted`.
    void gather(Index u, double most, std::size_t wanted) {
        const double* const origin = tree_.point(u);
        if (own_point_ != none)  // whose neighbours would do
            most = std::min(most, 1.05 * radius_ + tree_.distance(origin, tree_.point(own_point_)));
        own_point_ = u;
        radius_ = most;
        search(wanted);
        sort(wanted);
        const std::size_t padded = (size() + lanes - 1) / lanes * lanes;
        stride_ = padded;
        coordinates_.assign(tree_.width() * padded, 0);
        for (Vec<float>* row : {&reach_, &inside_, &gap_, &spare_}) row->resize(padded);
        own_.assign(padded, far_away);
        const double scale = 1 / radius_;
        for (std::size_t i = 0; i < size(); ++i) {
            const double* const x = tree_.point(near_[i].point);
            for (std::size_t k = 0; k < tree_.dimension(); ++k)
                coordinates_[k * padded + i] = float((x[k] - origin[k]) * scale);
            own_[i] = float(near_[i].square * scale * scale);
        }
    }

    // The edges that are shorter have their lunes here, with room to spare.
    double radius() const { return radius_ < 1e-150 ? 0 : 0.999 * radius_; }
    std::size_t size() const { return near_.size(); }
    Index point(std::size_t i) const { return near_[i].point; }
    double length(std::size_t i) const { return std::sqrt(near_[i].square); }

    // Whether the lune of the edge to neighbour j is empty, or else a cone or at least connected.
    // Witnesses start in its middle, and move or spread towards the members that they miss.
    bool proves(std::size_t j, bool cone) {
        if (near_[j].square < 1e-296) return false;  // which underflow may have touched
        const float slack = own_[j] * margin_ + 1e-30f, low = own_[j] - slack,
                    high = own_[j] + slack;
        count_ = (ends_[bin(near_[j].square * 1.001)] + lanes - 1) / lanes * lanes;
        float* const CUPPERS_RESTRICT reach = reach_.data();  // to the farther end
        float* const CUPPERS_RESTRICT inside =
            inside_.data();                               // 0, but for those that may be members
        float* const CUPPERS_RESTRICT gap = gap_.data();  // from those to the nearest witness
        const float *own = own_.data(), *spare = spare_.data();
        measure(j);
        for (std::size_t i = 0; i < count(); ++i) {
            reach[i] = std::max(own[i], spare[i]);
            gap[i] = inside[i] = reach[i] < high ? far_away : 0;
        }
        gap[j] = inside[j] = 0;
        for (std::size_t tries = 0; tries < most_tries; ++tries) {
            std::int32_t last = -1;
            for (std::int32_t i = 0; i < std::int32_t(count()); ++i)
                last = std::max(last, gap[i] >= low ? i : -1);
            if (last < 0) return true;
            if (tries > 0) measure(std::size_t(last));
            std::size_t witness;
            if (tries == 0 || cone) {
                for (std::size_t i = 0; i < count(); ++i) reach[i] = std::max(reach[i], spare[i]);
                witness = least([&](auto i) { return reach[i]; });
                if (reach[witness] >= low) return false;
            } else {
                const auto bridge = [&](auto i) {
                    const float apart = spare[i];
                    return std::max(reach[i], gap[i]) < low ? apart : far_away;
                };
                witness = least(bridge);
                if (bridge(witness) >= gap[last]) return false;
            }
            measure(witness);
            const float* const before = cone ? inside : gap;
            for (std::size_t i = 0; i < count(); ++i) gap[i] = std::min(before[i], spare[i]);
        }
        return false;
    }

  private:
    static constexpr std::size_t lanes = 8, most_tries = 12, bins = 128;
    static constexpr float far_away = 1e9f;

    struct Squared {
        double square;
        Index point;
    };

    // Finds the points within the radius, which falls if they are far too many.
    void search(std::size_t wanted) {
        constexpr Index leaf = 32;
        const double* const origin = tree_.point(own_point_);
        const std::size_t most = 3 * wanted;
        found_.resize(most + leaf);
        std::size_t count = 0;
        double square = radius_ * radius_, limit = tree_.above(radius_);
        tree_.search(
            limit, [&](Index b) { return tree_.gap(origin, b); },
            [&](Index b) {
                const Ball& ball = tree_.ball(b);
                if (ball.count > leaf) return true;
                for (Index v = ball.first; v < ball.last(); ++v) {
                    found_[count] = {tree_.square(origin, tree_.point(v)), v};
                    count += (found_[count].square < square) & (v != own_point_);
                }
                if (count < most) return false;
                Squared* const first = found_.data();
                std::nth_element(first, first + wanted, first + count,
                                 [](Squared x, Squared y) { return x.square < y.square; });
                count = wanted;
                square = first[wanted].square;
                limit = tree_.above(radius_ = std::sqrt(square));
                return false;
            });
        found_.resize(count);
    }

    std::size_t bin(double square) const {
        return std::size_t(std::min(double(bins - 1), square * per_square_));
    }

    // Sorts them into bins by their distance, and drops the bins that are not needed.
    void sort(std::size_t wanted) {
        per_square_ = bins / std::max(radius_ * radius_, 1e-300);
        Index next[bins + 1] = {};
        for (const Squared near : found_) ++next[bin(near.square) + 1];
        std::partial_sum(next, next + bins + 1, next);
        const auto kept = std::size_t(std::lower_bound(next + 1, next + bins, wanted) - next);
        const Index count = next[kept];
        near_.resize(found_.size());
        for (const Squared near : found_) near_[next[bin(near.square)]++] = near;
        near_.resize(count);
        for (std::size_t i = 0; i < bins; ++i) ends_[i] = std::min(next[i], count);
        radius_ *= std::sqrt(double(kept) / bins);
    }

    // Tells the compiler that the loops have no remainder.
    std::size_t count() const { return count_ / lanes * lanes; }

    // Puts in `spare_` the squares of the distances from neighbour j.
    void measure(std::size_t j) {
        float* const CUPPERS_RESTRICT out = spare_.data();
        for (std::size_t k = 0; k < tree_.width(); k += 4) {
            const float *a = coordinates_.data() + k * stride_, *b = a + stride_, *c = b + stride_,
                        *d = c + stride_;
            const float at[] = {a[j], b[j], c[j], d[j]};
            const auto square = [&](std::size_t i) {
                const float p = a[i] - at[0], q = b[i] - at[1], r = c[i] - at[2], s = d[i] - at[3];
                return (p * p + q * q) + (r * r + s * s);
            };
            if (k == 0)
                for (std::size_t i = 0; i < count(); ++i) out[i] = square(i);
            else
                for (std::size_t i = 0; i < count(); ++i) out[i] += square(i);
        }
    }

    // A neighbour whose value(i) ≥ 0 is least, but for its last few bits.
    template <class Value>
    std::size_t least(Value value) const {
        const std::int32_t places = std::int32_t(1) << bit_width(count_);
        std::int32_t best = INT32_MAX;
        for (std::int32_t i = 0; i < std::int32_t(count()); ++i) {
            const float x = value(i);
            std::int32_t bits;
            std::memcpy(&bits, &x, sizeof bits);
            best = std::min(best, (bits & -places) | i);
        }
        return std::size_t(best & (places - 1));
    }

    const BallTree& tree_;
    float margin_;
    Index own_point_ = none;
    double radius_ = 0, per_square_ = 0;
    Vec<Squared> found_, near_;
    Index ends_[bins];  // how many neighbours lie in the bins through each
    std::size_t stride_ = 0, count_ = 0;
    Vec<float> coordinates_;  // a row for each axis
    Vec<float> own_, reach_, inside_, gap_, spare_;
};

}  // namespace cuppers
