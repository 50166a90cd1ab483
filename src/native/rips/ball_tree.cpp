#include "rips/ball_tree.hpp"

#include <cfloat>
#include <numeric>

namespace cuppers {

class TreeBuilder {
  public:
    TreeBuilder(BallTree& tree, const Points& points)
        : tree_(tree), points_(points), dimension_(points.dimension) {
        tree.rows_.resize(points.size);
        std::iota(tree.rows_.begin(), tree.rows_.end(), Index(0));
    }

    void build() {
        const Index n = tree_.size();
        tree_.balls_.resize(to_index(2 * std::size_t(n) - 1));
        tree_.centres_.assign(tree_.balls_.size() * tree_.width_, 0.0);
        tree_.points_.assign(n * tree_.width_, 0.0);
        tree_.balls_[0] = {0, 0, n, none, none};
        const int workers = workers_for(std::size_t(n) * 100);
        Vec<Index> level{0};
        std::size_t depth = 0;
        for (; workers > 1 && depth < 6; ++depth) {
            parallel_for(level.size(), workers,
                         [&](std::size_t i, int) { split(level[i], depth); });
            Vec<Index> next;
            for (const Index b : level)
                if (tree_.balls_[b].count > 1)
                    next.insert(next.end(), {b + 1, tree_.ball(b).right});
            level.swap(next);
        }
        parallel_for(level.size(), workers, [&](std::size_t i, int) { grow(level[i], depth); });

        Vec<Index> place(n);
        for (Index u = 0; u < n; ++u) place[tree_.rows_[u]] = u;
        for (Ball& ball : tree_.balls_) ball.hub = place[ball.hub];
    }

  private:
    double at(Index row, std::size_t k) const { return points_[row][k]; }

    void grow(Index b, std::size_t depth) {
        split(b, depth);
        if (tree_.balls_[b].count == 1) return;
        grow(b + 1, depth + 1);
        grow(tree_.balls_[b].right, depth + 1);
    }

    // Finds a ball's centre and radius, and parts its points across the longest side of their box.
    void split(Index b, std::size_t depth) {
        Ball& ball = tree_.balls_[b];
        Index *const first = &tree_.rows_[ball.first], *const last = first + ball.count;
        double* const centre = &tree_.centres_[b * tree_.width_];
        if (ball.count * dimension_ > 10000) job().poll();
        std::size_t axis = 0;
        double longest = -1;
        for (std::size_t k = 0; k < dimension_; ++k) {
            double low = INFINITY, high = -INFINITY;
            for (const Index* row = first; row < last; ++row) {
                low = std::min(low, at(*row, k));
                high = std::max(high, at(*row, k));
            }
            centre[k] = low + (high - low) / 2;
            if (high - low <= longest) continue;
            longest = high - low;
            axis = k;
        }
        double least = INFINITY, most = 0;
        for (const Index* row = first; row < last; ++row) {
            double sum = 0;
            for (std::size_t k = 0; k < dimension_; ++k)
                sum += (at(*row, k) - centre[k]) * (at(*row, k) - centre[k]);
            most = std::max(most, sum);
            if (sum >= least) continue;
            least = sum;
            ball.hub = *row;
        }
        if (ball.count == 1) {
            std::copy_n(centre, dimension_, &tree_.points_[ball.first * tree_.width_]);
            return;
        }
        ball.radius = tree_.above(std::sqrt(most));

        // A cut at the middle keeps clusters whole, and one at the median bounds the depth.
        Index* cut =
            std::partition(first, last, [&](Index row) { return at(row, axis) < centre[axis]; });
        if (cut == first || depth + 32 >= BallTree::most_depth) {
            cut = first + ball.count / 2;
            std::nth_element(first, cut, last,
                             [&](Index r, Index s) { return at(r, axis) < at(s, axis); });
        }
        const auto left = Index(cut - first);
        ball.right = b + 2 * left;
        tree_.balls_[b + 1] = {0, ball.first, left, none, none};
        tree_.balls_[ball.right] = {0, ball.first + left, ball.count - left, none, none};
    }

    BallTree& tree_;
    const Points& points_;
    std::size_t dimension_;
};

BallTree::BallTree(const Points& points)
    : dimension_(points.dimension),
      width_((points.dimension + 3) / 4 * 4),
      margin_(double(points.dimension + 16) * 2 * DBL_EPSILON) {
    job().begin("sorting points", 0.01);
    TreeBuilder(*this, points).build();
}

double BallTree::cone_radius() const {
    double most = 0;
    for (Index u = 0; u < size(); ++u)
        most = std::max(most, square(point(balls_[0].hub), point(u)));
    return std::sqrt(most);
}

void BallTree::nearest(Index u, double reach, Vec<Near>& out) const {
    out.clear();
    walk([&](Index b) {
        const Ball& here = balls_[b];
        if (!within(point(u), centre(b), above(reach + here.radius))) return false;
        if (here.count > bucket) return true;
        for (Index v = here.first; v < here.last(); ++v)
            if (const double length = distance(point(u), point(v)); length < reach && v != u)
                out.push_back({length, v});
        return false;
    });
}

Vec<Item> order_of(const Vec<Link>& edges) {
    Vec<Item> items = order_by_value(edges.size(), [&](Index i) { return edges[i].length; });
    Pace pace;
    for (auto first = items.begin(), last = first; first != items.end(); first = last) {
        last = std::find_if(first, items.end(),
                            [&](Item item) { return key_of(item) != key_of(*first); });
        std::sort(first, last, [&](Item a, Item b) {
            pace.step();
            return edges[id_of(a)] < edges[id_of(b)];
        });
    }
    return items;
}

void sort_links(Vec<Link>& edges) {
    Vec<Link> sorted;
    sorted.reserve(edges.size());
    for (const Item item : order_of(edges)) sorted.push_back(edges[id_of(item)]);
    edges.swap(sorted);
}

}  // namespace cuppers
