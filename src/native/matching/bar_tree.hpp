// Finite bars as points of the plane, in a k-d tree.
//
// The tree is implicit: the bars of a subtree are consecutive, and its root is the middle one. So
// whatever a search keeps about a bar or about its subtree is an array with the same numbering.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

#include "support/vec.hpp"

namespace cuppers::distances {

constexpr double infinite = std::numeric_limits<double>::infinity();

struct Bar {
    double birth, death;
    Index row = none;  // in the caller's array
};

// The p-norm of the plane, for 1 <= p <= infinity.
struct Norm {
    double p;

    // Takes no negative arguments.
    double operator()(double x, double y) const {
        const double large = std::max(x, y);
        if (p == infinite || large == 0 || large == infinite) return large;
        if (p == 1) return x + y;
        const double ratio = std::min(x, y) / large;
        return large *
               (p == 2 ? std::sqrt(1 + ratio * ratio) : std::pow(1 + std::pow(ratio, p), 1 / p));
    }
    double between(Bar a, Bar b) const {
        return (*this)(std::abs(a.birth - b.birth), std::abs(a.death - b.death));
    }
    double to_diagonal(Bar bar) const {
        const double half = bar.death / 2 - bar.birth / 2;
        return (*this)(half, half);
    }
};

struct Subtree {
    std::size_t first, last;

    bool empty() const { return first == last; }
    std::size_t root() const { return first + (last - first) / 2; }
    Subtree left() const { return {first, root()}; }
    Subtree right() const { return {root() + 1, last}; }
};

class BarTree {
  public:
    explicit BarTree(Vec<Bar> bars) : bars_(std::move(bars)), boxes_(bars_.size()) {
        Pace pace;
        arrange(whole(), pace);
    }

    Index size() const { return to_index(bars_.size()); }
    Bar operator[](std::size_t i) const { return bars_[i]; }
    Subtree whole() const { return {0, bars_.size()}; }
    // The nearest point to `bar` in the bounding box of a subtree that is not empty.
    Bar nearest(Subtree tree, Bar bar) const {
        const Box& box = boxes_[tree.root()];
        return {std::clamp(bar.birth, box.low.birth, box.high.birth),
                std::clamp(bar.death, box.low.death, box.high.death)};
    }

  private:
    struct Box {
        Bar low, high;
    };

    void arrange(Subtree tree, Pace& pace) {
        if (tree.empty()) return;
        pace.step(tree.last - tree.first);
        Box box{bars_[tree.first], bars_[tree.first]};
        for (std::size_t i = tree.first; i < tree.last; ++i) {
            const Bar bar = bars_[i];
            box.low = {std::min(box.low.birth, bar.birth), std::min(box.low.death, bar.death)};
            box.high = {std::max(box.high.birth, bar.birth), std::max(box.high.death, bar.death)};
        }
        boxes_[tree.root()] = box;
        const bool wide = box.high.birth - box.low.birth > box.high.death - box.low.death;
        const auto end = wide ? &Bar::birth : &Bar::death;
        Bar* bars = bars_.data();
        std::nth_element(bars + tree.first, bars + tree.root(), bars + tree.last,
                         [end](const Bar& a, const Bar& b) { return a.*end < b.*end; });
        arrange(tree.left(), pace);
        arrange(tree.right(), pace);
    }

    Vec<Bar> bars_;
    Vec<Box> boxes_;
};

}  // namespace cuppers::distances
