// The nearest neighbours of one point, nearest first. The lune of its edge to one of them lies
// among those before it, where a few passes mostly show that it is connected, or is a cone.
//
// It works in floats, on squares, with the point as origin.
#pragma once

#include <numeric>

#include "rips/floats.hpp"

namespace cuppers {

class Star {
  public:
    explicit Star(const BallTree& tree) : tree_(tree), margin_(float_margin(tree)), floats_(tree) {}

    // Takes every point within some radius of u: `most`, or less if that holds over `wanted`.
    void gather(Index u, double most, std::size_t wanted) {
        const double* const origin = tree_.point(u);
        if (own_point_ != none) {  // whose radius is a fair guess, if it is near
            const double apart = tree_.distance(origin, tree_.point(own_point_));
            most = std::min(
                most, radius_ * (size() < wanted ? 1.3 : 1.07) + (2 * apart > radius_ ? apart : 0));
        }
        own_point_ = u;
        radius_ = most;
        search(wanted);
        sort(wanted);
        const double scale = 1 / std::max(radius_, 1e-150);
        floats_.load(origin, scale, size(), [&](std::size_t i) { return tree_.point(point(i)); });
        for (Vec<float>* row : {&own_, &reach_, &inside_, &gap_, &spare_})
            row->resize(floats_.size());
        floats_.squares(origin, own_.data());
    }

    // The edges that are shorter have their lunes here, with room to spare.
    double radius() const { return radius_ < 1e-150 ? 0 : 0.999 * radius_; }
    std::size_t size() const { return near_.size(); }
    // About how many are nearer than this.
    std::size_t count_within(double length) const { return ends_[bin(length * length)]; }
    Index point(std::size_t i) const { return near_[i].point; }
    double length(std::size_t i) const { return std::sqrt(near_[i].square); }

    // Whether the lune of the edge to neighbour j is empty, or else a cone or at least connected.
    // Witnesses start in its middle, and move or spread towards the members that they miss.
    bool proves(std::size_t j, bool cone) {
        if (near_[j].square < 1e-296) return false;  // which underflow may have touched
        const float slack = own_[j] * margin_ + 1e-30f, low = own_[j] - slack,
                    high = own_[j] + slack;
        floats_.use_first(ends_[bin(near_[j].square * 1.001)]);
        float* const CUPPERS_RESTRICT reach = reach_.data();  // to the farther end
        float* const CUPPERS_RESTRICT inside =
            inside_.data();                               // 0, but for those that may be members
        float* const CUPPERS_RESTRICT gap = gap_.data();  // from those to the nearest witness
        const float *own = own_.data(), *spare = spare_.data();
        measure(j);
        for (std::size_t i = 0; i < floats_.size(); ++i) {
            reach[i] = std::max(own[i], spare[i]);
            gap[i] = inside[i] = reach[i] < high ? far_away : 0;
        }
        gap[j] = inside[j] = 0;
        for (std::size_t tries = 0; tries < most_tries; ++tries) {
            const Index last = floats_.last([&](auto i) { return gap[i] >= low; });
            if (last == none) return true;
            if (tries > 0) measure(last);
            std::size_t witness;
            if (tries == 0 || cone) {
                for (std::size_t i = 0; i < floats_.size(); ++i)
                    reach[i] = std::max(reach[i], spare[i]);
                witness = floats_.least([&](auto i) { return reach[i]; });
                if (reach[witness] >= low) return false;
            } else {
                const auto bridge = [&](auto i) {
                    const float apart = spare[i];
                    return std::max(reach[i], gap[i]) < low ? apart : far_away;
                };
                witness = floats_.least(bridge);
                if (bridge(witness) >= gap[last]) return false;
            }
            measure(witness);
            const float* const before = cone ? inside : gap;
            for (std::size_t i = 0; i < floats_.size(); ++i) gap[i] = std::min(before[i], spare[i]);
        }
        return false;
    }

  private:
    static constexpr std::size_t most_tries = 12, bins = 128;
    static constexpr float far_away = Floats::far_away;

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

    void measure(std::size_t j) { floats_.squares(tree_.point(point(j)), spare_.data()); }

    const BallTree& tree_;
    float margin_;
    Floats floats_;
    Index own_point_ = none;
    double radius_ = 0, per_square_ = 0;
    Vec<Squared> found_, near_;
    Index ends_[bins];  // how many neighbours lie in the bins through each
    Vec<float> own_, reach_, inside_, gap_, spare_;
};

}  // namespace cuppers
