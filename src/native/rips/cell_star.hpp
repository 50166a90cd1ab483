// The cells around one cell, each as its hub and a radius about that. Where the cell has many
// blocks to screen, a few passes over these find the witnesses that Blocks would search the tree
// for.
//
// It works in floats, with the window's end as unit.
#pragma once

#include "rips/blocks.hpp"
#include "rips/floats.hpp"

namespace cuppers {

class CellStar {
  public:
    // `radii` are those of all the balls, about their hubs.
    CellStar(const BallTree& tree, const Vec<double>& radii, Window window)
        : tree_(tree),
          all_radii_(radii),
          window_(window),
          scale_(1 / std::max(window.to, 1e-140)),
          margin_(float_margin(tree)),
          hubs_(tree) {}

    // Takes the largest balls of at most this radius that may meet a lune of the cell a. Returns
    // false if there are more than `most`.
    bool gather(Index a, double widest, std::size_t most) {
        const double* const origin = tree_.centre(a_ = a);
        const double reach = window_.to + tree_.ball(a).radius;
        near_.clear();
        tree_.walk([&](Index b) {
            const double radius = tree_.ball(b).radius;
            if (near_.size() > most ||
                !tree_.within(origin, tree_.centre(b), tree_.above(reach + radius)))
                return false;
            if (radius <= widest) near_.push_back(b);
            return radius > widest;
        });
        if (near_.size() > most) return false;
        hubs_.load(origin, scale_, near_.size(), [&](std::size_t i) { return hub(i); });
        radii_.assign(hubs_.size(), 0);
        for (std::size_t i = 0; i < near_.size(); ++i)
            radii_[i] = float(all_radii_[near_[i]] * scale_);
        for (Vec<float>* row : {&own_, &reach_, &gap_, &spare_, &needs_}) row->resize(hubs_.size());
        hubs_.distances(origin, own_.data());
        return true;
    }

    // Screens the window's edges from the cell to b. What it cannot prove goes on to `blocks`.
    void screen(Index b, Blocks& blocks, Vec<Link>& suspects) {
        const Window lengths = lengths_of(tree_, {a_, b}, window_);
        const float low = float(lengths.from * scale_) - 2 * margin_;
        if (lengths.from > lengths.to || prove(b, low, float(lengths.to * scale_) + 2 * margin_))
            return;
        for (const Index i : given_up_) needs_[i] = radii_[i];
        open_.clear();
        for (std::size_t i = 0; i < near_.size(); ++i)
            if (witnesses_.empty() ? needs_[i] >= 0 : gap_[i] + needs_[i] >= low)
                open_.push_back(near_[i]);
        blocks.go_on({a_, b}, window_, witnesses_, open_, suspects);
    }

  private:
    static constexpr std::size_t most_searches = 16;
    static constexpr float far_away = Floats::far_away;

    const double* hub(std::size_t i) const { return tree_.point(tree_.ball(near_[i]).hub); }

    // Whether the lunes of the edges to b, whose lengths lie between these, are all connected. The
    // witnesses grow from the middle, by bridges towards the cells that are left.
    bool prove(Index b, float low, float high) {
        float* const CUPPERS_RESTRICT reach = reach_.data();
        float* const CUPPERS_RESTRICT needs = needs_.data();
        float* const CUPPERS_RESTRICT gap = gap_.data();
        float* const CUPPERS_RESTRICT spare = spare_.data();
        const float *own = own_.data(), *radii = radii_.data();
        const auto radius_a = float(tree_.ball(a_).radius * scale_);
        const auto radius_b = float(tree_.ball(b).radius * scale_);
        hubs_.distances(tree_.centre(b), spare);
        for (std::size_t i = 0; i < hubs_.size(); ++i) {
            reach[i] = std::max(own[i] + radius_a, spare[i] + radius_b);
            const bool may_meet =
                std::max(own[i] - radius_a, spare[i] - radius_b) - radii[i] < high;
            needs[i] = may_meet ? radii[i] : -far_away * far_away;
        }
        witnesses_.clear();
        given_up_.clear();
        const std::size_t first = hubs_.least([&](auto i) { return reach[i]; });
        if (reach[first] >= low) return false;
        witnesses_.push_back(hub(first));
        hubs_.distances(hub(first), gap);
        for (std::size_t searches = 0; searches < most_searches; ++searches) {
            const Index left = hubs_.last([&](auto i) { return gap[i] + needs[i] >= low; });
            if (left == none) return given_up_.empty();
            hubs_.distances(hub(left), spare);
            const auto length = [&](auto i) {
                const float apart = spare[i];
                return std::max(reach[i], gap[i]) < low ? apart : far_away;
            };
            const std::size_t bridge = hubs_.least(length);
            const float nearest = length(bridge);
            if (nearest + radii[left] >= low) give_up(left, low, gap, spare, needs);
            if (nearest >= gap[left]) continue;
            witnesses_.push_back(hub(bridge));
            hubs_.distances(hub(bridge), spare);
            for (std::size_t i = 0; i < hubs_.size(); ++i) gap[i] = std::min(gap[i], spare[i]);
        }
        return false;
    }

    // No witness can cover this cell, so none is sought for those that are not far `apart` from it.
    void give_up(std::size_t cell, float low, const float* gap, const float* apart, float* needs) {
        for (std::size_t i = 0; i < near_.size(); ++i) {
            if (gap[i] + needs[i] < low || (i != cell && apart[i] > low / 2)) continue;
            given_up_.push_back(Index(i));
            needs[i] = -far_away * far_away;
        }
    }

    const BallTree& tree_;
    const Vec<double>& all_radii_;
    Window window_;
    double scale_;
    float margin_;
    Floats hubs_;
    Index a_ = 0;
    Vec<Index> near_, given_up_, open_;
    Vec<const double*> witnesses_;
    Vec<float> radii_, spare_;
    // From each hub: to the cell's centre, to the farthest end of an edge, and to the nearest
    // witness.
    Vec<float> own_, reach_, gap_;
    Vec<float> needs_;  // a cell's radius if it is still to be covered, and else very negative
};

}  // namespace cuppers
