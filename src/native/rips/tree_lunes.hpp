// The lune of an edge as the tree finds it, presented to the matching as those of a list are.
//
// Every answer here is exact, ties included, and depends on the cloud alone.
#pragma once

#include <numeric>
#include <optional>

#include "rips/ball_tree.hpp"
#include "rips/bits.hpp"
#include "rips/cloud.hpp"

namespace cuppers {

// Searches among the points that earlier edges join to both ends of one edge.
class Lune {
  public:
    Lune(const BallTree& tree, const Link& edge)
        : tree_(tree),
          edge_(edge),
          u_(tree.point(edge.u)),
          v_(tree.point(edge.v)),
          inner_(tree.below(edge.length)),
          outer_(tree.above(edge.length)) {}

    // Whether the edge between x ≠ y arrives before this one.
    bool adjacent(Index x, Index y) const {
        const double square = tree_.square(tree_.point(x), tree_.point(y));
        return square < surely() || (square <= maybe() && tree_.link(x, y) < edge_);
    }
    // The squares of distances below which that is sure, and up to which it may be so.
    double surely() const { return inner_ * std::fabs(inner_); }
    double maybe() const { return outer_ * outer_; }
    bool holds(Index w) const {
        return w != edge_.u && w != edge_.v && adjacent(edge_.u, w) && adjacent(edge_.v, w);
    }

    // Some member, or `none` if it is empty.
    Index any() const {
        return find([&](Index b) { return gap(b); }, [](Index) { return true; });
    }

    // A member, or `none`. It is far from neither end, so that the other sides of its triangle are
    // short, and high in the tree, so that many edges share it.
    Index centre() const {
        Index best = none;
        double limit = outer_;
        const auto weigh = [&](Index w) {
            const double reach = farther_end(tree_.point(w));
            if (reach >= limit || (reach >= inner_ && !holds(w))) return;
            best = w;
            limit = reach <= good_enough * edge_.length ? -INFINITY : tree_.below(reach);
        };
        tree_.search(
            limit, [&](Index b) { return gap(b); },
            [&](Index b) {
                const Ball& ball = tree_.ball(b);
                if (ball.count > BallTree::bucket) {
                    if (ball.radius < 2 * edge_.length) weigh(ball.hub);
                    return true;
                }
                for (Index w = ball.first; w < ball.last(); ++w) weigh(w);
                return false;
            });
        return best;
    }

    // Appends in ascending order the members other than c: all, or those not adjacent to c.
    void list(Index c, bool rim_only, Vec<Index>& out) const {
        const double* const middle = tree_.point(c);
        tree_.walk([&](Index b) {
            const Ball& ball = tree_.ball(b);
            const double* const x = tree_.centre(b);
            if (!tree_.within(x, u_, outer_ + ball.radius) ||
                !tree_.within(x, v_, outer_ + ball.radius) ||
                (rim_only && tree_.within(x, middle, inner_ - ball.radius)))
                return false;
            if (ball.count > 2 * BallTree::bucket) return true;
            for (Index w = ball.first; w < ball.last(); ++w)
                if (w != c && !(rim_only && adjacent(c, w)) && holds(w)) out.push_back(w);
            return false;
        });
    }

    // A member that is adjacent to both of two others, or `none`.
    Index bridge(Index x, Index y) const {
        return find(
            [&](Index b) {
                return std::max(
                    {gap(b), tree_.gap(tree_.point(x), b), tree_.gap(tree_.point(y), b)});
            },
            [&](Index w) { return w != x && w != y && adjacent(w, x) && adjacent(w, y); });
    }

  private:
    // Of the edge's length. A point midway between the ends would have a half.
    static constexpr double good_enough = 0.75;

    double farther_end(const double* x) const {
        return std::sqrt(std::max(tree_.square(x, u_), tree_.square(x, v_)));
    }
    double gap(Index b) const {
        return tree_.below(farther_end(tree_.centre(b))) - tree_.ball(b).radius;
    }

    // A member that fits, among the balls whose score is no more than the edge's length.
    template <class Score, class Fits>
    Index find(Score score, Fits fits) const {
        Index found = none;
        double limit = outer_;
        tree_.search_points(limit, score, [&](Index w) {
            if (found != none || !holds(w) || !fits(w)) return;
            found = w;
            limit = -INFINITY;
        });
        return found;
    }

    const BallTree& tree_;
    Link edge_;
    const double *u_, *v_;
    double inner_, outer_;
};

// Sets of bits over the members of one lune, each made when it is first asked for. Member 0 is the
// lune's centre, and the others keep one order whichever of them are wanted.
class TreeLunes {
  public:
    using Time = Link;

    // A lune may hold most of the cloud, and often only a part of it matters.
    enum Part {
        centre,      // which is the partner of the edge, if the core stops at triangles
        components,  // the centre, the rim that it misses, and enough bridges between the two
        whole
    };

    TreeLunes(const BallTree& tree, Part part) : tree_(tree), part_(part) {}

    void open(const Link& edge, Edge) {
        const Lune& lune = lune_.emplace(tree_, edge);
        vertices_.clear();
        cloud_.reset();
        sets_.clear();
        if (const Index c = lune.centre(); c != none) {
            vertices_.push_back(c);
            listed_.clear();
            if (part_ != centre) lune.list(c, part_ == components, listed_);
            add_scattered();
            if (part_ == components) add_bridges();
        }
        words_ = words_for(vertices_.size());
        places_.assign(vertices_.size(), none);
        pace_.step(64 + vertices_.size());
    }

    std::size_t words() const { return words_; }
    Index members(Word* out) const { return bits::fill(out, vertices_.size()); }
    // It is valid until the next is asked for.
    const Word* row(Index v) {
        if (places_[v] == none) {
            const auto work = [&] { accelerated([&] { make(v); }); };
            portably(work);
        }
        return &sets_[places_[v]];
    }
    static Index quickly_connected() { return none; }
    Index vertex(Index member) const { return vertices_[member]; }
    Index member(Index vertex) const {
        return Index(std::find(vertices_.begin(), vertices_.end(), vertex) - vertices_.begin());
    }

  private:
    static constexpr std::size_t most_words = 1 << 22;

    // Along the tree the first member would lie at the rim. Those whose numbers end in the most
    // zeros are spread evenly, and make better centres.
    void add_scattered() {
        constexpr unsigned levels = 12;
        const auto level = [](Index v) { return levels - lowest_bit(v | 1u << levels); };
        Index next[levels + 2] = {1};
        for (const Index v : listed_) ++next[level(v) + 1];
        std::partial_sum(next, next + levels + 2, next);
        vertices_.resize(1 + listed_.size());
        for (const Index v : listed_) vertices_[next[level(v)]++] = v;
    }

    void add_bridges() {
        const auto rim = std::ptrdiff_t(vertices_.size());
        for (const Index w : listed_) {
            const auto reaches = [&](Index bridge) { return lune_->adjacent(bridge, w); };
            if (std::any_of(vertices_.begin() + rim, vertices_.end(), reaches)) continue;
            if (const Index bridge = lune_->bridge(vertices_[0], w); bridge != none)
                vertices_.push_back(bridge);
            pace_.step(256);
        }
    }

    void make(Index v) {
        if (!cloud_) cloud_.emplace(tree_.points(), vertices_);
        if (sets_.size() > most_words) {
            sets_.clear();
            places_.assign(places_.size(), none);
        }
        places_[v] = Index(sets_.size());
        sets_.insert(sets_.end(), words_, 0);
        Word* const set = &sets_[places_[v]];
        const double surely = lune_->surely(), maybe = lune_->maybe();
        for (std::size_t block = 0; block < cloud_->blocks(); ++block) {
            double squares[Cloud::block];
            cloud_->squares(v, block, squares);
            const std::size_t first = block * Cloud::block;
            Word near = 0, doubtful = 0;
            for (Word lane = 0; lane < Cloud::block; ++lane) {
                near |= Word(squares[lane] < surely) << lane;
                doubtful |= Word(squares[lane] <= maybe) << lane;
            }
            for (doubtful ^= near; doubtful; doubtful &= doubtful - 1) {
                const std::size_t w = first + lowest_bit(doubtful);
                if (w == v || (w < vertices_.size() && lune_->adjacent(vertices_[v], vertices_[w])))
                    near |= bit(w - first);
            }
            set[first / 64] |= near << first % 64;
        }
        if (vertices_.size() % 64) set[words_ - 1] &= bit(vertices_.size()) - 1;
        pace_.step(vertices_.size());
    }

    const BallTree& tree_;
    Part part_;
    std::optional<Lune> lune_;
    std::optional<Cloud> cloud_;
    Vec<Index> vertices_, listed_;
    Vec<Index> places_;  // of each member's set in `sets_`, if it is made
    Vec<Word> sets_;
    std::size_t words_ = 0;
    Pace pace_;
};

}  // namespace cuppers
