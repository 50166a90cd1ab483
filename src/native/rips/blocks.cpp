#include "rips/blocks.hpp"

namespace cuppers {
namespace {

constexpr Index most_in_small_ball = 32;
constexpr std::size_t most_witnesses = 32;

}  // namespace

void Blocks::screen(Block whole, Vec<Link>& suspects) {
    open_.assign(1, 0);
    waiting_.assign(1, {whole, 0, 1, 0});
    accelerated([&] {
        while (!waiting_.empty()) {
            Task task = waiting_.back();
            waiting_.pop_back();
            pace_.step(64);
            turn_to(task);
            if (lengths_.low > lengths_.high) continue;
            const Index most =
                std::max(tree_.ball(task.block.a).count, tree_.ball(task.block.b).count);
            if (cones_ ? prove_cones() : prove_connected(task)) continue;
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
    const double apart = tree_.distance(a_, b_), radii = a_radius_ + b_radius_;
    lengths_ = {std::max(tree_.below(apart) - radii, tree_.below(window_.from)),
                std::min(tree_.above(apart + radii), tree_.above(window_.to))};
    witnesses_.resize(task.witnesses);
    open_.resize(task.last);
}

// Each witness is near the middle, and adjacent to the points that those before it missed.
bool Blocks::prove_cones() {
    constexpr std::size_t most_tries = 4;
    const double* missed[most_tries];
    const double between = tree_.square(a_, b_) / 4;
    for (std::size_t tries = 0; tries < most_tries; ++tries) {
        const auto cost = [&](const double* x) {
            const double to_middle = (tree_.square(x, a_) + tree_.square(x, b_)) / 2 - between;
            double most =
                std::max(from_ends(x), std::sqrt(std::fabs(to_middle)) + lengths_.low / 2);
            for (std::size_t i = 0; i < tries; ++i)
                most = std::max(most, tree_.distance(x, missed[i]));
            return most;
        };
        if (!add_witness(cost, 0.03)) return false;
        missed[tries] = nullptr;
        tree_.walk([&](Index w) {
            const Ball& ball = tree_.ball(w);
            const double* const x = tree_.centre(w);
            if (missed[tries] || !may_meet(x, ball.radius) ||
                tree_.within(x, witnesses_.back(), lengths_.low - ball.radius))
                return false;
            if (ball.count == 1) missed[tries] = x;
            return ball.count > 1;
        });
        if (!missed[tries]) return true;
    }
    return false;
}

// Whether the block's lunes are all connected. If not, the task says what its parts inherit.
bool Blocks::prove_connected(Task& task) {
    if (witnesses_.empty() && !add_witness([&](const double* x) { return from_ends(x); }))
        return false;
    const double finest = std::max(a_radius_, b_radius_);
    bool is_stuck = false;
    for (std::size_t i = task.first; i < task.last; ++i)
        for (todo_.assign(1, open_[i]); !todo_.empty(); pace_.step()) {
            const Index w = todo_.back();
            todo_.pop_back();
            const Ball& ball = tree_.ball(w);
            const double* const x = tree_.centre(w);
            if (!may_meet(x, ball.radius)) continue;
            if (near_a_witness(x, lengths_.low - ball.radius)) continue;
            if (ball.radius > finest) {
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
    const bool can_test = a.count * b.count > 1 && lengths_.low > 1e-140;
    const Span<const Index> open{open_.data() + task.first, open_.data() + task.last};
    if (can_test && !leftovers_.load(a, b, {lengths_.low, lengths_.high}, open, witnesses_)) return;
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
    const double reach = lengths_.high + radius;
    return tree_.within(x, a_, reach + a_radius_) && tree_.within(x, b_, reach + b_radius_);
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

// Adds a point whose cost(x) is below the shortest edge, and nearly the least. A cost changes no
// faster than its point moves.
template <class Cost>
bool Blocks::add_witness(Cost cost, double tolerance) {
    const double* best = nullptr;
    double least = lengths_.low, limit = lengths_.low;
    tree_.search_points(
        limit, [&](Index b) { return cost(tree_.centre(b)) - tree_.ball(b).radius; },
        [&](Index w) {
            const double value = cost(tree_.point(w));
            if (value >= least) return;
            best = tree_.point(w);
            least = value;
            limit = value - tolerance * lengths_.low;
        });
    if (best) witnesses_.push_back(best);
    return best != nullptr;
}

// One that is adjacent to the whole of a ball.
bool Blocks::find_witness(const double* centre, double radius) {
    return add_witness([&](const double* x) {
        double nearest = INFINITY;
        for (const double* witness : witnesses_)
            nearest = std::min(nearest, tree_.square(x, witness));
        return std::max({from_ends(x), tree_.distance(x, centre) + radius, std::sqrt(nearest)});
    });
}

}  // namespace cuppers
