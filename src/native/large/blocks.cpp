#include "large/blocks.hpp"

#include "large/leftovers.hpp"
#include "support/dice.hpp"

namespace cuppers {
namespace {

// Two balls, of which a is b or comes wholly before it.
struct Block {
    Index a, b;
};

// The lengths of the edges of a block that are to be screened lie strictly between these.
struct Bounds {
    double low, high;
};

class Blocks {
  public:
    Blocks(const BallTree& tree, const Window& window, const Vec<double>& horizons)
        : tree_(tree), window_(window), horizons_(tree.ball_count()) {
        for (Index b = tree.ball_count(); b-- > 0;) {
            const Ball& ball = tree.ball(b);
            horizons_[b] = ball.count == 1 ? horizons[ball.first]
                                           : std::min(horizons_[b + 1], horizons_[ball.right]);
        }
    }

    Window window_of(Block block) const {
        return {std::max(window_.from, horizons_[block.a]), window_.to};
    }

    // Low is above high if the block has no such edge.
    Bounds bounds(Block block) const {
        const Window window = window_of(block);
        if (window.from >= window.to) return {1, 0};
        const double apart = tree_.distance(tree_.centre(block.a), tree_.centre(block.b));
        const double radii = tree_.ball(block.a).radius + tree_.ball(block.b).radius;
        return {std::max(tree_.below(apart) - radii, tree_.below(window.from)),
                std::min(tree_.above(apart + radii), tree_.above(window.to))};
    }

    double radius(Block block) const {
        return std::max(tree_.ball(block.a).radius, tree_.ball(block.b).radius);
    }
    // Whether witnesses are worth a search.
    bool narrow(Block block, Bounds bounds) const { return radius(block) < 0.15 * bounds.low; }

    template <class Visit>
    void split(Block block, Visit visit) const {
        const Ball &a = tree_.ball(block.a), &b = tree_.ball(block.b);
        if (block.a == block.b) {
            if (a.count == 1) return;
            visit(Block{block.a + 1, block.a + 1});
            visit(Block{block.a + 1, a.right});
            visit(Block{a.right, a.right});
        } else if (a.radius > b.radius) {
            visit(Block{block.a + 1, block.b});
            visit(Block{a.right, block.b});
        } else {
            visit(Block{block.a, block.b + 1});
            visit(Block{block.a, b.right});
        }
    }

    // Lists blocks that cover this one, and are small enough to share among threads.
    void share(Block block, Vec<Block>& out) const {
        const Bounds lengths = bounds(block);
        if (lengths.low > lengths.high) return;
        const Index most = std::max(tree_.ball(block.a).count, tree_.ball(block.b).count);
        if (most <= 16 + tree_.size() / 64 || (block.a != block.b && narrow(block, lengths)))
            return out.push_back(block);
        split(block, [&](Block part) { share(part, out); });
    }

  private:
    const BallTree& tree_;
    const Window& window_;
    Vec<double> horizons_;  // the least in each ball
};

class Screen {
  public:
    Screen(const Blocks& blocks, const BallTree& tree) : blocks_(blocks), tree_(tree), leftovers_(tree) {}

    void run(Block whole, Vec<Link>& suspects) {
        open_.assign(1, 0);
        for (waiting_.assign(1, {whole, 0, 1, 0}); !waiting_.empty(); pace_.step(64)) {
            Task task = waiting_.back();
            waiting_.pop_back();
            const Block block = task.block;
            const Bounds lengths = blocks_.bounds(block);
            if (lengths.low > lengths.high) continue;
            if (block.a != block.b) {
                const bool is_narrow = blocks_.narrow(block, lengths);
                if (is_narrow && prove(task, lengths)) continue;
                const Ball &a = tree_.ball(block.a), &b = tree_.ball(block.b);
                if (a.count == 1 && b.count == 1) {
                    const Link edge = tree_.link(a.first, b.first);
                    const Window window = blocks_.window_of(block);
                    if (window.from <= edge.length && edge.length < window.to)
                        suspects.push_back(edge);
                    continue;
                }
                const bool is_small = std::max(a.count, b.count) <= most_in_small_ball;
                if (is_narrow && is_small && !witnesses_.empty() && lengths.low > 1e-140) {
                    finish(task, lengths);
                    continue;
                }
            }
            blocks_.split(block, [&](Block part) {
                waiting_.push_back({part, task.first, task.last, task.witnesses});
            });
        }
    }

  private:
    static constexpr Index most_in_small_ball = 32;
    static constexpr std::size_t most_witnesses = 24;

    // A block inherits so many witnesses, and the balls open_[first … last - 1] that they leave.
    struct Task {
        Block block;
        std::size_t first, last, witnesses;
    };

    // Whether the block's lunes are all connected. If not, the task says what its parts inherit.
    bool prove(Task& task, Bounds lengths) {
        a_ = tree_.centre(task.block.a);
        b_ = tree_.centre(task.block.b);
        a_radius_ = tree_.ball(task.block.a).radius;
        b_radius_ = tree_.ball(task.block.b).radius;
        low_ = lengths.low;
        witnesses_.resize(task.witnesses);
        open_.resize(task.last);
        if (witnesses_.empty() && !find_first_witness()) return false;

        const double finest = blocks_.radius(task.block);
        bool stuck = false;
        for (std::size_t i = task.first; i < task.last; ++i)
            for (todo_.assign(1, open_[i]); !todo_.empty(); pace_.step()) {
                const Index w = todo_.back();
                todo_.pop_back();
                const Ball& ball = tree_.ball(w);
                const double* const x = tree_.centre(w);
                const double reach = lengths.high + ball.radius;
                if (!within(x, a_, reach + a_radius_) || !within(x, b_, reach + b_radius_))
                    continue;
                if (near_a_witness(x, low_ - ball.radius)) continue;
                if (ball.radius > finest) {
                    todo_.push_back(ball.right);
                    todo_.push_back(w + 1);
                } else if (stuck || !find_witness(x, ball.radius)) {
                    if (finest == 0) return false;
                    stuck = true;
                    open_.push_back(w);
                }
            }
        task = {task.block, task.last, open_.size(), witnesses_.size()};
        return !stuck;
    }

    // Proves a small block edge by edge. An edge that fails becomes a block of its own.
    void finish(const Task& task, Bounds lengths) {
        const Ball &a = tree_.ball(task.block.a), &b = tree_.ball(task.block.b);
        const Window window = blocks_.window_of(task.block);
        leftovers_.load(a, b, lengths.high, {&open_[task.first], open_.data() + task.last},
                        witnesses_);
        int failures = 0;
        for (Index u = a.first; u < a.last(); ++u) {
            leftovers_.turn_to(u);
            for (Index v = b.first; v < b.last(); ++v) {
                const double length = tree_.link(u, v).length;
                if (length < window.from || length >= window.to) continue;
                Index stray = leftovers_.stray(v - b.first, length);
                while (stray != none && failures < 2) {
                    if (witnesses_.size() < most_witnesses && find_witness(tree_.point(stray), 0)) {
                        leftovers_.add_witness(witnesses_.back());
                        stray = leftovers_.stray(v - b.first, length);
                    } else {
                        ++failures;
                        break;
                    }
                }
                if (stray == none) continue;
                const Block edge{tree_.leaf(task.block.a, u), tree_.leaf(task.block.b, v)};
                waiting_.push_back({edge, task.first, task.last, witnesses_.size()});
            }
            pace_.step(64 * b.count);
        }
    }

    bool within(const double* x, const double* y, double length) const {
        return tree_.square(x, y) < length * std::fabs(length);
    }
    bool near_a_witness(const double* x, double length) const {
        for (const double* witness : witnesses_)
            if (within(x, witness, length)) return true;
        return false;
    }
    // No end of an edge of the block is farther from x.
    double from_ends(const double* x) const {
        return std::max(tree_.distance(x, a_) + a_radius_, tree_.distance(x, b_) + b_radius_);
    }

    // Adds a point whose cost(x) is below the shortest edge, and nearly the least. A cost changes
    // no faster than its point moves.
    template <class Cost>
    bool add_witness(Cost cost) {
        const double* best = nullptr;
        double least = low_, limit = low_;
        tree_.search_points(
            limit, [&](Index b) { return cost(tree_.centre(b)) - tree_.ball(b).radius; },
            [&](Index w) {
                const double value = cost(tree_.point(w));
                if (value >= least) return;
                best = tree_.point(w);
                least = value;
                limit = value - 0.1 * low_;
            });
        if (best) witnesses_.push_back(best);
        return best != nullptr;
    }
    bool find_first_witness() {
        return add_witness([&](const double* x) { return from_ends(x); });
    }
    // One that is adjacent to the whole of a ball.
    bool find_witness(const double* centre, double radius) {
        return add_witness([&](const double* x) {
            double nearest = INFINITY;
            for (const double* witness : witnesses_)
                nearest = std::min(nearest, tree_.square(x, witness));
            return std::max({from_ends(x), tree_.distance(x, centre) + radius, std::sqrt(nearest)});
        });
    }

    const Blocks& blocks_;
    const BallTree& tree_;
    Leftovers leftovers_;
    Vec<Task> waiting_;
    Vec<const double*> witnesses_;
    Vec<Index> open_, todo_;
    Pace pace_;
    // Of the block at hand.
    const double *a_ = nullptr, *b_ = nullptr;
    double a_radius_ = 0, b_radius_ = 0, low_ = 0;
};

}  // namespace

Vec<Link> screen_blocks(const BallTree& tree, Window& window, const Vec<double>& horizons,
                        std::size_t most) {
    const Blocks blocks(tree, window, horizons);
    Vec<Block> shares;
    blocks.share({0, 0}, shares);
    Dice dice;
    for (std::size_t i = 1; i < shares.size(); ++i) std::swap(shares[i], shares[dice.below(i + 1)]);

    // Each wave is a fair sample of the rest. The window changes only between waves, so that the
    // suspects do not depend on the threads.
    Vec<Link> suspects;
    for (std::size_t first = 0, last; first < shares.size(); first = last) {
        last = std::min(shares.size(), 2 * first + 32 + shares.size() / 64);
        const Vec<Link> found = collect<Link>(last - first, 10000, [&] {
            return [&, screen = Screen(blocks, tree)](Index i, Vec<Link>& out) mutable {
                screen.run(shares[first + i], out);
            };
        });
        suspects.insert(suspects.end(), found.begin(), found.end());
        const std::size_t allowed = most * last / shares.size();
        if (suspects.size() <= allowed) continue;
        const auto cut = suspects.begin() + std::ptrdiff_t(allowed);
        std::nth_element(suspects.begin(), cut, suspects.end(),
                         [](const Link& a, const Link& b) { return a.length < b.length; });
        window.to = std::nextafter(cut->length, INFINITY);
        const auto beyond = [&](const Link& edge) { return edge.length >= window.to; };
        suspects.erase(std::remove_if(cut, suspects.end(), beyond), suspects.end());
    }
    return suspects;
}

}  // namespace cuppers
