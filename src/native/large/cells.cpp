#include "large/cells.hpp"

#include <cfloat>
#include <cstring>

#include "support/dice.hpp"

namespace cuppers {
namespace {

// Of the window's shortest length. Wider cells make fewer blocks, of which more fail.
constexpr double widest_cell = 0.08;

struct Cells {
    Cells(const BallTree& tree, double most) : widest(most), radii(tree.ball_count()) {
        for (Index b = 0; b < tree.ball_count();) {
            const Ball& ball = tree.ball(b);
            if (ball.radius > widest) {
                ++b;
                continue;
            }
            double square = 0;
            for (Index u = ball.first; u < ball.last(); ++u)
                square = std::max(square, tree.square(tree.point(ball.hub), tree.point(u)));
            radii[b] = ball.count == 1 ? 0 : tree.above(std::sqrt(square));
            balls.push_back(b);
            b += 2 * ball.count - 1;
        }
    }

    double widest;
    Vec<Index> balls;
    Vec<double> radii;  // by ball, about its hub
};

// The cells around one of them, each as its hub and its radius. It works in floats, with that one's
// hub as origin and the window's end as unit. A comparison that they cannot settle counts against
// the proof.
class Star {
  public:
    Star(const BallTree& tree, const Cells& cells, Window window)
        : tree_(tree),
          cells_(cells),
          window_(window),
          scale_(1 / std::max(window.to, 1e-140)),
          margin_(float(tree.width() + 16) * 8 * FLT_EPSILON),
          blocks_(tree, window) {}

    // Screens the blocks of the cell a and a later cell, and returns the steps that it took.
    std::size_t screen(Index a, Vec<Link>& suspects) {
        steps_ = 0;
        load(a);
        const auto from = float(window_.from * scale_), to = float(window_.to * scale_);
        for (std::size_t j = 0; j < near_.size(); ++j) {
            if (near_[j] <= a) continue;
            const float slack = own_radius_ + radii_[j] + margin_;
            const float low = std::max(from - margin_, own_[j] - slack);
            const float high = std::min(to + margin_, own_[j] + slack);
            if (low > high || prove(j, low - margin_, high + margin_)) continue;
            list_open(low - margin_);
            steps_ += steps_per_part *
                      blocks_.screen({a, near_[j]}, witnesses_, span_of(open_), suspects);
        }
        return steps_;
    }

  private:
    static constexpr std::size_t lanes = 8, most_searches = 16, steps_per_part = 4000;
    static constexpr float far_away = 1e9f;

    // Tells the compiler that the loops have no remainder.
    std::size_t size() const { return size_ / lanes * lanes; }
    const double* hub(std::size_t i) const { return tree_.point(tree_.ball(near_[i]).hub); }

    void load(Index a) {
        const double* const origin = tree_.point(tree_.ball(a).hub);
        near_.clear();
        tree_.for_each_near(origin, tree_.above(window_.to + cells_.radii[a]), cells_.widest,
                            [&](Index b) { near_.push_back(b); });
        size_ = (near_.size() + lanes - 1) / lanes * lanes;
        coordinates_.assign(tree_.width() * size_, far_away);
        radii_.assign(size_, 0);
        for (Vec<float>* row : {&own_, &reach_, &gap_, &spare_, &needs_}) row->resize(size_);
        for (std::size_t i = 0; i < near_.size(); ++i) {
            radii_[i] = float(cells_.radii[near_[i]] * scale_);
            for (std::size_t k = 0; k < tree_.width(); ++k)
                coordinates_[k * size_ + i] = float((hub(i)[k] - origin[k]) * scale_);
        }
        const auto own = std::size_t(std::find(near_.begin(), near_.end(), a) - near_.begin());
        own_radius_ = radii_[own];
        measure(own, own_.data());
    }

    // The distances from the hub of cell j.
    void measure(std::size_t j, float* CUPPERS_RESTRICT out) {
        steps_ += size_;
        for (std::size_t k = 0; k < tree_.width(); k += 4) {
            const float *a = coordinates_.data() + k * size_, *b = a + size_, *c = b + size_,
                        *d = c + size_;
            const auto square = [&](std::size_t i) {
                const float p = a[i] - a[j], q = b[i] - b[j], r = c[i] - c[j], s = d[i] - d[j];
                return (p * p + q * q) + (r * r + s * s);
            };
            if (tree_.width() == 4) {
                for (std::size_t i = 0; i < size(); ++i) out[i] = std::sqrt(square(i));
                return;
            }
            for (std::size_t i = 0; i < size(); ++i) out[i] = (k ? out[i] : 0) + square(i);
        }
        for (std::size_t i = 0; i < size(); ++i) out[i] = std::sqrt(out[i]);
    }

    // A cell whose value(i) ≥ 0 is least, but for its last few bits.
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

    // Whether the lunes of the edges to cell j, whose lengths lie between these, are all connected.
    // The witnesses grow from the middle, by bridges towards the cells that are left.
    bool prove(std::size_t j, float low, float high) {
        float* const CUPPERS_RESTRICT reach = reach_.data();
        float* const CUPPERS_RESTRICT needs = needs_.data();
        float* const CUPPERS_RESTRICT gap = gap_.data();
        float* const CUPPERS_RESTRICT spare = spare_.data();
        const float *own = own_.data(), *radii = radii_.data();
        const float radius_a = own_radius_, radius_b = radii_[j];
        measure(j, spare);
        for (std::size_t i = 0; i < size(); ++i) {
            reach[i] = std::max(own[i] + radius_a, spare[i] + radius_b);
            const bool may_meet =
                std::max(own[i] - radius_a, spare[i] - radius_b) - radii[i] < high;
            needs[i] = may_meet ? radii[i] : -4 * far_away;
        }
        witnesses_.clear();
        given_up_.clear();
        const std::size_t first = least([&](auto i) { return reach[i]; });
        if (reach[first] >= low) return false;
        witnesses_.push_back(hub(first));
        measure(first, gap);
        for (std::size_t searches = 0; searches < most_searches; ++searches) {
            std::int32_t uncovered = -1;
            for (std::int32_t i = 0; i < std::int32_t(size()); ++i)
                uncovered = std::max(uncovered, gap[i] + needs[i] >= low ? i : -1);
            if (uncovered < 0) return given_up_.empty();
            const auto left = std::size_t(uncovered);
            measure(left, spare);
            const auto length = [&](auto i) {
                const float apart = spare[i];
                return std::max(reach[i], gap[i]) < low ? apart : far_away;
            };
            const std::size_t bridge = least(length);
            const float nearest = length(bridge);
            if (nearest + radii[left] >= low) give_up(left, low);
            if (nearest >= gap[left]) continue;
            witnesses_.push_back(hub(bridge));
            measure(bridge, spare);
            for (std::size_t i = 0; i < size(); ++i) gap[i] = std::min(gap[i], spare[i]);
        }
        return false;
    }

    // No witness can cover the cell from which `spare_` was measured, so none is sought near it.
    void give_up(std::size_t cell, float low) {
        for (std::size_t i = 0; i < near_.size(); ++i) {
            if (gap_[i] + needs_[i] < low || (i != cell && spare_[i] > low / 2)) continue;
            given_up_.push_back(Index(i));
            needs_[i] = -4 * far_away;
        }
    }

    // The balls that the witnesses of a failed proof leave uncovered.
    void list_open(float low) {
        for (const Index i : given_up_) needs_[i] = radii_[i];
        open_.clear();
        for (std::size_t i = 0; i < near_.size(); ++i)
            if (witnesses_.empty() ? needs_[i] >= 0 : gap_[i] + needs_[i] >= low)
                open_.push_back(near_[i]);
    }

    const BallTree& tree_;
    const Cells& cells_;
    Window window_;
    double scale_;
    float margin_, own_radius_ = 0;
    Blocks blocks_;
    Vec<Index> near_, given_up_, open_;
    Vec<const double*> witnesses_;
    std::size_t size_ = 0, steps_ = 0;
    Vec<float> coordinates_;  // a row for each axis
    Vec<float> radii_, spare_;
    // From each hub: to the first cell's, to the farthest end of an edge, and to the nearest
    // witness.
    Vec<float> own_, reach_, gap_;
    Vec<float> needs_;  // a cell's radius if it is still to be covered, and else very negative
};

}  // namespace

Vec<Link> find_suspects(const BallTree& tree, Window& window, std::size_t most, Budget& budget) {
    const Cells cells(tree, widest_cell * window.from);
    const std::size_t share = std::clamp<std::size_t>(cells.balls.size() / 1024, 1, 256);
    Vec<std::size_t> starts;
    Dice dice;
    for (std::size_t start = 0; start < cells.balls.size(); start += share) {
        starts.push_back(start);
        std::swap(starts.back(), starts[dice.below(starts.size())]);
    }

    // Each wave is a fair sample of the rest. The window changes only between waves, so that the
    // suspects do not depend on the threads.
    Vec<Link> suspects;
    std::atomic<std::uint64_t> steps{0};
    for (std::size_t first = 0, last; first < starts.size(); first = last) {
        last = std::min(starts.size(), 2 * first + 8);
        const Vec<Link> found = collect<Link>(last - first, 20000 * share, [&] {
            return [&, star = Star(tree, cells, window)](Index task, Vec<Link>& out) mutable {
                const std::size_t start = starts[first + task];
                for (std::size_t i = start; i < std::min(start + share, cells.balls.size()); ++i)
                    steps += star.screen(cells.balls[i], out);
            };
        });
        if (first > 0 && double(steps) * double(starts.size()) > budget.steps * double(last))
            throw Budget::Exceeded();
        suspects.insert(suspects.end(), found.begin(), found.end());
        const std::size_t allowed = most * (last + 8) / starts.size();
        if (suspects.size() <= allowed) continue;
        const auto cut = suspects.begin() + std::ptrdiff_t(allowed);
        std::nth_element(suspects.begin(), cut, suspects.end(),
                         [](const Link& a, const Link& b) { return a.length < b.length; });
        window.to = std::nextafter(cut->length, INFINITY);
        const auto beyond = [&](const Link& edge) { return edge.length >= window.to; };
        suspects.erase(std::remove_if(cut, suspects.end(), beyond), suspects.end());
    }
    budget.steps -= double(steps);
    return suspects;
}

}  // namespace cuppers
