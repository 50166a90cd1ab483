#include "rips/empty_lunes.hpp"

#include "rips/tree_lunes.hpp"

namespace cuppers {
namespace {

// Finds the edges from a point u to those after it. A point near u lies in the lune of every longer
// edge whose other end is on its side of u, so a few such blockers rule out whole balls.
class Finder {
  public:
    Finder(const BallTree& tree, double threshold) : tree_(tree), threshold_(threshold) {}

    void operator()(Index u, Vec<Link>& out) {
        const double* const x = tree_.point(u);
        blockers_.clear();
        const double limit = tree_.above(threshold_);
        tree_.search(
            limit, [&](Index b) { return tree_.gap(x, b); },
            [&](Index b) {
                const Ball& ball = tree_.ball(b);
                const bool home = ball.first <= u && u < ball.last();
                if (!home && blocked(x, tree_.centre(b), ball.radius)) return false;
                if (ball.count > BallTree::bucket) return true;
                for (Index v = ball.first; v < ball.last(); ++v)
                    if (v != u && !blocked(x, tree_.point(v), 0))
                        blockers_.push_back({tree_.distance(x, tree_.point(v)), v});
                return false;
            });
        for (const Near near : blockers_) {
            if (near.point < u || near.length > threshold_) continue;
            const Link edge{u, near.point, near.length};
            if (!blocked(x, tree_.point(edge.v), 0) && Lune(tree_, edge).any() == none)
                out.push_back(edge);
        }
    }

  private:
    // Whether one blocker is in the lune of every edge from x into a ball.
    bool blocked(const double* x, const double* centre, double radius) const {
        const double far = tree_.below(tree_.distance(x, centre));
        for (const Near blocker : blockers_) {
            if (blocker.length >= far - radius) continue;
            const double near = tree_.square(tree_.point(blocker.point), centre);
            if (near + 2 * radius * tree_.above(blocker.length) < far * tree_.below(far))
                return true;
        }
        return false;
    }

    const BallTree& tree_;
    double threshold_;
    Vec<Near> blockers_;
};

}  // namespace

Vec<Link> empty_lunes(const BallTree& tree, double threshold) {
    Vec<Link> edges = collect<Link>(tree.size(), 1000, [&] { return Finder(tree, threshold); });
    sort_links(edges);
    return edges;
}

}  // namespace cuppers
