#include "rips/blocks.hpp"

namespace cuppers {
namespace {

constexpr Index most_in_small_ball = 32;
constexpr std::size_t most_witnesses = 32;
// The points of a ball this small are read before it is opened.
constexpr Index most_to_read = 16;

}  // namespace

Window lengths_of(const BallTree& tree, Block block, Window window) {
    const double apart = tree.distance(tree.centre(block.a), tree.centre(block.b));
    const double radii = tree.ball(block.a).radius + tree.ball(block.b).radius;
    return {std::max(tree.below(apart) - radii, tree.below(window.from)),
            std::min(tree.above(apart + radii), tree.above(window.to))};
}

void Blocks::screen(Block whole, Window window, Vec<Link>& suspects) {
    window_ = window;
    open_.assign(1, 0);
    work({whole, 0, 1, 0}, false, suspects);
}

void Blocks::go_on(Block whole, Window window, const Vec<const double*>& witnesses,
                   const Vec<Index>& open, Vec<Link>& suspects) {
    window_ = window;
    witnesses_ = witnesses;
    open_ = open;
    work({whole, 0, open.size(), witnesses.size()}, true, suspects);
}

void Blocks::work(Task whole, bool is_tried, Vec<Link>& suspects) {
    waiting_.assign(1, whole);
    accelerated([&] {
        while (!waiting_.empty()) {
            Task task = waiting_.back();
            waiting_.pop_back();
            pace_.step(64);
            turn_to(task);
            if (lengths_.from > lengths_.to) continue;
            const Index most =
                std::max(tree_.ball(task.block.a).count, tree_.ball(task.block.b).count);
            if (!std::exchange(is_tried, false) && (cones_ ? prove_cones() : prove_connected(task)))
                continue;
            if (most == 1 || (!cones_ && most <= most_in_small_ball && !witnesses_.empty()))
                finish(task, suspects);
            else
                split(task);
        }
    });
}

void Blocks::turn_to(const Task& task) {
    a_ = tree_.centre(task.block.a);
    b_ = tree_.centre(task.block.b);
    a_radius_ = tree_.ball(task.block.a).radius;
    b_radius_ = tree_.ball(task.block.b).radius;
    apart_ = tree_.distance(a_, b_);
    lengths_ = lengths_of(tree_, task.block, window_);
    witnesses_.resize(task.witnesses);
    open_.resize(task.last);
}

// Each witness is near the middle, and adjacent to the points that those before it missed.
bool Blocks::prove_cones() {
    constexpr std::size_t most_tries = 4;
    const double* missed[most_tries];
    for (std::size_t tries = 0; tries < most_tries; ++tries) {
        const auto cost = [&](const double* x) {
            double most = off_centre(x);
            for (std::size_t i = 0; i < tries; ++i)
                most = std::max(most, tree_.distance(x, missed[i]));
            return most;
        };
        if (!add_witness(cost, 0.03)) return false;
        if (is_in_spindles(witnesses_.back())) return true;
        missed[tries] = nullptr;
        tree_.walk([&](Index w) {
            const Ball& ball = tree_.ball(w);
            const double* const x = tree_.centre(w);
            if (missed[tries] || !may_meet(x, ball.radius) ||
                tree_.within(x, witnesses_.back(), lengths_.from - ball.radius))
                return false;
            if (ball.count == 1) missed[tries] = x;
            return ball.count > most_to_read ||
                   (ball.count > 1 && !is_covered(ball, &witnesses_.back(), 1));
        });
        if (!missed[tries]) return true;
    }
    return false;
}

// Whether the block's lunes are all connected. If not, the task says what its parts inherit.
bool Blocks::prove_connected(Task& task) {
    if (witnesses_.empty()) {
        if (!add_witness([&](const double* x) { return off_centre(x); }, 0.06)) return false;
        if (is_in_spindles(witnesses_.back())) return true;
    }
    const double finest = std::max(a_radius_, b_radius_);
    bool is_stuck = false;
    for (std::size_t i = task.first; i < task.last; ++i)
        for (todo_.assign(1, open_[i]); !todo_.empty(); pace_.step()) {
            const Index w = todo_.back();
            todo_.pop_back();
            const Ball& ball = tree_.ball(w);
            const double* const x = tree_.centre(w);
            if (!may_meet(x, ball.radius)) continue;
            if (near_a_witness(x, lengths_.from - ball.radius)) continue;
            if (ball.radius > finest) {
                if (ball.count <= most_to_read &&
                    is_covered(ball, witnesses_.data(), witnesses_.size()))
                    continue;
                todo_.push_back(ball.right);
                todo_.push_back(w + 1);
            } else if (is_stuck || !find_witness(x, ball.radius)) {
                is_stuck = true;
                open_.push_back(w);
            }
        }
    task = {task.block, task.last, open_.size(), witnesses_.size()};
    return !is_stuck;
}

void Blocks::finish(const Task& task, Vec<Link>& suspects) {
    const Ball &a = tree_.ball(task.block.a), &b = tree_.ball(task.block.b);
    const bool can_test = a.count * b.count > 1 && lengths_.from > 1e-140;
    const Span<const Index> open{open_.data() + task.first, open_.data() + task.last};
    if (can_test && !leftovers_.load(a, b, lengths_, open, witnesses_)) return;
    bool may_search = can_test;
    for (Index u = a.first; u < a.last(); ++u) {
        if (can_test) leftovers_.turn_to(u);
        for (Index v = b.first; v < b.last(); ++v) {
            const Link edge = tree_.link(u, v);
            if (edge.length < window_.from || edge.length >= window_.to) continue;
            Index stray = can_test ? leftovers_.stray(v - b.first, edge.length) : u;
            while (stray != none && may_search) {
                may_search =
                    witnesses_.size() < most_witnesses && find_witness(tree_.point(stray), 0);
                if (may_search) leftovers_.add_witness(witnesses_.back());
                stray = leftovers_.stray(v - b.first, edge.length);
            }
            if (stray != none) suspects.push_back(edge);
        }
        pace_.step(64 * b.count);
    }
}

void Blocks::split(const Task& task) {
    const auto [a, b] = task.block;
    const auto add = [&](Block part) {
        waiting_.push_back({part, task.first, task.last, task.witnesses});
    };
    if (a_radius_ > b_radius_) {
        add({a + 1, b});
        add({tree_.ball(a).right, b});
    } else {
        add({a, b + 1});
        add({a, tree_.ball(b).right});
    }
}

// Whether a ball may meet the lune of an edge of the block.
bool Blocks::may_meet(const double* x, double radius) const {
    const double reach = lengths_.to + radius;
    return tree_.within(x, a_, reach + a_radius_) && tree_.within(x, b_, reach + b_radius_);
}

// Whether each point of a ball that may be in a lune is adjacent to one of some witnesses.
bool Blocks::is_covered(const Ball& ball, const double* const* witnesses, std::size_t count) const {
    const double from_a = lengths_.to + a_radius_, from_b = lengths_.to + b_radius_;
    for (Index w = ball.first; w < ball.last(); ++w) {
        const double* const x = tree_.point(w);
        bool is_left = !tree_.within(x, witnesses[0], lengths_.from);
        is_left &= tree_.within(x, a_, from_a);
        is_left &= tree_.within(x, b_, from_b);
        for (std::size_t i = 1; is_left && i < count; ++i)
            is_left = !tree_.within(x, witnesses[i], lengths_.from);
        if (is_left) return false;
    }
    return true;
}

// The midpoint test. The lune of an edge of length d lies within d √(1 - t + t²) of the place that
// is a fraction t along it. A point that is near enough to that place is adjacent to it all.
bool Blocks::is_in_spindles(const double* x) const {
    if (lengths_.from < 1e-140) return false;
    const double to_a = tree_.square(x, a_) / (apart_ * apart_),
                 to_b = tree_.square(x, b_) / (apart_ * apart_);
    const double t = (1 + to_a - to_b) / 2,
                 aside = apart_ * std::sqrt(std::fabs(to_a - t * t) + 1e-12);
    return t > 0 && t < 1 &&
           aside + (1 - t) * a_radius_ + t * b_radius_ <
               lengths_.from * (1 - std::sqrt(1 - t + t * t));
}

bool Blocks::near_a_witness(const double* x, double length) const {
    for (const double* witness : witnesses_)
        if (tree_.within(x, witness, length)) return true;
    return false;
}

// No end of an edge of the block is farther from x.
double Blocks::from_ends(const double* x) const {
    return std::max(tree_.distance(x, a_) + a_radius_, tree_.distance(x, b_) + b_radius_);
}

// No less than that, and least midway between the two balls.
double Blocks::off_centre(const double* x) const {
    const double to_a = tree_.square(x, a_), to_b = tree_.square(x, b_);
    const double to_middle = std::sqrt(std::fabs((to_a + to_b) / 2 - apart_ * apart_ / 4));
    return std::max({std::sqrt(to_a) + a_radius_, std::sqrt(to_b) + b_radius_,
                     to_middle + 0.5 * lengths_.from});
}

// Adds a point whose cost(x) is below the shortest edge, and nearly the least. A cost changes no
// faster than its point moves.
template <class Cost>
bool Blocks::add_witness(Cost cost, double tolerance) {
    const double* best = nullptr;
    double least = lengths_.from, limit = lengths_.from;
    tree_.search_points(
        limit, [&](Index b) { return cost(tree_.centre(b)) - tree_.ball(b).radius; },
        [&](Index w) {
            const double value = cost(tree_.point(w));
            if (value >= least) return;
            best = tree_.point(w);
            least = value;
            limit = value - tolerance * lengths_.from;
        });
    if (best) witnesses_.push_back(best);
    return best != nullptr;
}

// One that is adjacent to the whole of a ball.
bool Blocks::find_witness(const double* centre, double radius) {
    return add_witness(
        [&](const double* x) {
            double nearest = INFINITY;
            for (const double* witness : witnesses_)
                nearest = std::min(nearest, tree_.square(x, witness));
            return std::max({from_ends(x), tree_.distance(x, centre) + radius, std::sqrt(nearest)});
        },
        0.2);
}

}  // namespace cuppers
