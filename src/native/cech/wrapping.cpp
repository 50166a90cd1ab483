#include "cech/wrapping.hpp"

#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <queue>
#include <utility>

#include "cech/predicates.hpp"
#include "support/hash_index.hpp"

namespace cuppers::cech {
namespace {

// The edges of a periodic triangulation, each with its shift and its step in space.
struct Folded {
    Network network;
    Lists<Index> leaving;
    const Vec<Shift>& shifts;
    Vec<double> steps;
};

// Mod p, how often a walk wraps along each lattice vector, and last the cocycle's value on it.
using Tally = std::array<Index, max_flat + 1>;

// The span of the tallies of some closed walks.
class Windings {
  public:
    explicit Windings(Field field) : field_(field) {}

    Tally plus(Tally a, const Tally& b, Index multiple) const {
        for (std::size_t j = 0; j < a.size(); ++j)
            a[j] = field_.plus(a[j], field_.times(b[j], multiple));
        return a;
    }
    Tally tally(Shift shift, Index value) const {
        Tally found{};
        for (std::size_t j = 0; shift != 0; ++j) {
            const int turns = pop_turns(shift);
            found[j] = field_.times(Index(std::abs(turns)), field_.sign(turns < 0));
        }
        found.back() = value;
        return found;
    }

    void add(Tally tally) {
        if ((tally = reduced(tally)) == Tally{}) return;
        std::size_t pivot = 0;
        while (tally[pivot] == 0) ++pivot;
        rows_[pivot] = plus({}, tally, field_.inverse(tally[pivot]));
    }
    // Whether the value of a closed walk follows from its winding. It is then `value(winding)`.
    bool settle_values() const { return rows_.back().back() == 0; }
    Index value(Shift winding) const {
        return winding == 0 ? 0 : field_.negated(reduced(tally(winding, 0)).back());
    }

  private:
    Tally reduced(Tally tally) const {
        for (std::size_t j = 0; j < tally.size(); ++j)
            if (tally[j] != 0) tally = plus(tally, rows_[j], field_.negated(tally[j]));
        return tally;
    }

    Field field_;
    std::array<Tally, max_flat + 1> rows_{};  // by their first entry that is not 0, which is 1
};

// Of all closed walks: those that each edge makes with a spanning forest.
Windings windings_of(const Folded& graph, const Vec<Index>& cocycle, Field field) {
    const auto& [network, leaving, shifts, steps] = graph;
    Windings windings(field);
    Vec<Tally> from_root(network.vertex_count, Tally{});
    Marks reached(network.vertex_count, false);
    Vec<Index> queue;
    Pace pace;
    for (Index root = 0; root < network.vertex_count; ++root) {
        if (reached(root)) continue;
        reached.mark(root);
        queue.assign(1, root);
        for (std::size_t next = 0; next < queue.size(); ++next, pace.step(16))
            for (const Index arc : leaving[queue[next]]) {
                const Index head = network.ends[arc ^ 1], edge = arc / 2;
                Tally tally = from_root[queue[next]];
                if (shifts[edge] != 0 || cocycle[edge] != 0)
                    tally = windings.plus(tally, windings.tally(shifts[edge], cocycle[edge]),
                                          field.sign(arc % 2));
                if (!reached(head)) {
                    reached.mark(head);
                    queue.push_back(head);
                    from_root[head] = tally;
                } else if (tally != from_root[head]) {
                    windings.add(windings.plus(tally, from_root[head], field.sign(true)));
                }
            }
    }
    return windings;
}

// Looks for closed walks below some length, whose steps add up to a given lattice vector.
//
// Such a walk heads along that vector at more than a certain pace. So from one of its vertices on
// it is never behind that pace (the cycle lemma), and hardly any other path keeps up for long.
class Race {
  public:
    // It gives up after about so many steps.
    Race(const Folded& graph, const Lattice& lattice, double patience)
        : graph_(graph), lattice_(lattice), patience_(patience) {}

    // Nothing if it gives up.
    std::optional<Vec<Step>> shortest(const Windings& windings) {
        double least = INFINITY;
        for (Shift j = 0, shift = 1; j < Shift(lattice_.size); ++j, shift *= shift_base)
            if (windings.value(shift) != 0) least = std::min(least, length_of(vector_of(shift)));
        for (double excess = 0x1p-7; best_.empty(); excess *= 2) {
            bound_ = least * (1 + excess);
            const Vec<Shift> shifts = shifts_within_bound();
            if (shifts.empty()) return std::nullopt;
            for (const Shift shift : shifts)
                if (shift > 0 && windings.value(shift) != 0 && !run(shift)) return std::nullopt;
        }
        return std::move(best_);
    }

  private:
    using Vector = std::array<double, max_flat>;
    // A path from the root to a copy of a vertex: an earlier path and one more arc.
    struct Path {
        Index vertex, before, arc;
        Shift shift;
        double length;
        Vector step;
    };
    using Queued = std::pair<double, Index>;

    Vector vector_of(Shift shift) const {
        Vector vector{};
        lattice_.add_rounded(vector.data(), shift);
        return vector;
    }
    double dot(const double* a, const double* b) const {
        return std::inner_product(a, a + lattice_.dimension, b, 0.0);
    }
    double length_of(const Vector& x) const { return std::sqrt(dot(x.data(), x.data())); }

    // With some that are longer. None if they would be too many, or too large for a Shift.
    Vec<Shift> shifts_within_bound() {
        Vec<Shift> shifts{0};
        for (std::size_t j = lattice_.size; j-- > 0;) {
            const double most = bound_ * std::sqrt(dot(lattice_.dual(j), lattice_.dual(j)));
            patience_ -= 2 * most * double(shifts.size());
            if (!(most < shift_base / 4) || patience_ < 0) return {};
            for (const Shift shift : std::exchange(shifts, {}))
                for (int turns = -int(most); turns <= int(most); ++turns)
                    shifts.push_back(shift * shift_base + turns);
        }
        return shifts;
    }

    bool run(Shift target) {
        const Vector goal = vector_of(target);
        const double distance = length_of(goal);
        for (Index root = 0; root < graph_.network.vertex_count && distance < bound_; ++root) {
            paths_.assign(1, {root, none, none, 0, 0, {}});
            queue_.emplace(0, 0);
            while (!queue_.empty()) {
                const Index path = queue_.top().second;
                queue_.pop();
                if (paths_[path].vertex == root && paths_[path].shift == target)
                    finish(path);
                else if (path == 0 || is_first(path))
                    extend(path, goal, distance);
            }
            if (paths_.size() > 1) settled_.clear();
            if (patience_ < 0) return false;
        }
        return true;
    }

    // Whether no path has come to its end yet.
    bool is_first(Index path) {
        const Path& own = paths_[path];
        const auto is_same = [&](Index other) {
            return paths_[other].vertex == own.vertex && paths_[other].shift == own.shift;
        };
        return settled_.insert(hash_of(mixed(own.vertex, Word(own.shift))), path, is_same).second;
    }

    void extend(Index path, const Vector& goal, double distance) {
        const Path own = paths_[path];
        const double pace = bound_ / distance / distance, ahead = dot(own.step.data(), goal.data());
        for (const Index arc : graph_.leaving[own.vertex]) {
            const double* step = &graph_.steps[arc / 2 * lattice_.dimension];
            const int sign = arc % 2 ? -1 : 1;
            const double length = own.length + graph_.network.lengths[arc / 2];
            if (length >= pace * (ahead + sign * dot(step, goal.data()))) continue;
            Path next{graph_.network.ends[arc ^ 1],
                      path,
                      arc,
                      own.shift + sign * graph_.shifts[arc / 2],
                      length,
                      own.step};
            Vector left{};
            for (std::size_t axis = 0; axis < lattice_.dimension; ++axis)
                left[axis] = goal[axis] - (next.step[axis] += sign * step[axis]);
            if (length + length_of(left) >= bound_) continue;
            queue_.emplace(length, to_index(paths_.size()));
            paths_.push_back(next);
        }
        patience_ -= double(graph_.leaving[own.vertex].size());
        pace_.step(graph_.leaving[own.vertex].size());
    }

    void finish(Index path) {
        bound_ = paths_[path].length * (1 - 1e-12);  // so that no tie is run again
        best_.clear();
        for (; path != 0; path = paths_[path].before)
            best_.push_back({paths_[path].arc / 2, paths_[path].arc % 2});
        std::reverse(best_.begin(), best_.end());
        queue_ = {};
    }

    const Folded& graph_;
    const Lattice& lattice_;
    double patience_, bound_ = 0;
    Vec<Step> best_;
    Vec<Path> paths_;
    HashIndex settled_;
    std::priority_queue<Queued, Vec<Queued>, std::greater<Queued>> queue_;
    Pace pace_;
};

}  // namespace

Vec<Step> shortest_folded_loop(const Complex& complex, const Points& places, const Lattice& lattice,
                               Cochain cocycle, double end, Field field) {
    const Index count = complex[1].count_below(end);
    const std::size_t dimension = places.dimension;
    Vec<Index> ends(2 * std::size_t(count)), values(count, 0);
    Vec<double> lengths(count), steps(count * dimension);
    Pace pace;
    for (std::size_t edge = 0; edge < count; ++edge, pace.step()) {
        const auto [head, tail] = complex.ends(Index(edge));
        ends[2 * edge] = tail;
        ends[2 * edge + 1] = head;
        const double *from = places[complex[0].vertices[tail]],
                     *to = places[complex[0].vertices[head]];
        double* const step = &steps[edge * dimension];
        std::transform(to, to + dimension, from, step, std::minus());
        lattice.add_rounded(step, complex[1].shifts[edge]);
        lengths[edge] = std::sqrt(std::inner_product(step, step + dimension, step, 0.0));
    }
    for (const Term term : cocycle) values.at(term.cell) = term.coefficient;
    const Network network{complex[0].size(), count, ends.data(), lengths.data()};
    const Folded graph{network, arcs_by_tail(network), complex[1].shifts, std::move(steps)};
    job().begin("finding the loop");
    if (const Windings windings = windings_of(graph, values, field); windings.settle_values()) {
        // The general search goes over much of the graph for every few edges of the cocycle.
        const double patience = double(count) * double(cocycle.size()) / 4;
        if (auto found = Race(graph, lattice, patience).shortest(windings))
            return std::move(*found);
    }
    return shortest_loop(network, values.data(), field.p);
}

}  // namespace cuppers::cech
