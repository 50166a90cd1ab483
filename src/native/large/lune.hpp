// The lune of one edge, searched in the tree: the points joined to both its ends by earlier edges.
//
// Every answer here is exact, ties included, and depends on the cloud alone.
#pragma once

#include "large/ball_tree.hpp"

namespace cuppers {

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
    bool adjacent(Index x, Index y) const { return tree_.before(tree_.link(x, y), edge_); }
    bool holds(Index w) const {
        return w != edge_.u && w != edge_.v && adjacent(edge_.u, w) && adjacent(edge_.v, w);
    }

    // Some member, or `none` if it is empty.
    Index any() const {
        return find([&](Index b) { return gap(b); }, [](Index) { return true; });
    }

    // The member with which the edge is matched, or `none`. It is far from neither end, so that the
    // triangle's other sides are short, and high in the tree, so that many edges share it.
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

    // Calls visit(w) for each member.
    template <class Visit>
    void for_each(Visit visit) const {
        tree_.search_points(
            outer_, [&](Index b) { return gap(b); },
            [&](Index w) {
                if (holds(w)) visit(w);
            });
    }

    // Calls visit(w) for one member of each component but that of the member c.
    template <class Visit>
    void for_other_components(Index c, Visit visit) const {
        const double* const middle = tree_.point(c);
        Vec<Index> rest, reached;
        tree_.search_points(
            outer_,
            [&](Index b) {
                const double span = tree_.distance(middle, tree_.centre(b)) + tree_.ball(b).radius;
                return span < inner_ ? INFINITY : gap(b);
            },
            [&](Index w) {
                if (w != c && holds(w) && !adjacent(c, w)) rest.push_back(w);
            });
        // Those from `untried` on have no neighbour in the star of c.
        std::size_t untried = rest.size();
        Pace pace;
        const auto flood = [&](Index start) {
            for (reached.assign(1, start); !reached.empty() && !rest.empty();) {
                const Index x = reached.back();
                reached.pop_back();
                std::size_t kept = 0, kept_untried = 0;
                for (std::size_t i = 0; i < rest.size(); ++i) {
                    if (adjacent(x, rest[i])) {
                        reached.push_back(rest[i]);
                    } else {
                        rest[kept++] = rest[i];
                        kept_untried += i < untried;
                    }
                }
                pace.step(rest.size());
                rest.resize(kept);
                untried = kept_untried;
            }
        };
        for (; untried > 0; pace.step(256)) {
            const Index w = rest[--untried];
            const Index bridge = find(
                [&](Index b) {
                    return std::max({gap(b), tree_.gap(middle, b), tree_.gap(tree_.point(w), b)});
                },
                [&](Index x) { return x != c && x != w && adjacent(x, w) && adjacent(x, c); });
            if (bridge != none) flood(bridge);
        }
        while (!rest.empty()) {
            const Index w = rest.back();
            rest.pop_back();
            visit(w);
            flood(w);
        }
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

}  // namespace cuppers
