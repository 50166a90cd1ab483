#include "support/kdtree.hpp"

#include <cmath>
#include <utility>

namespace cuppers {

struct KdTree::Builder {
    KdTree& tree;
    const double* points;
    Vec<std::pair<double, Index>> keyed;  // a coordinate and its row; each node has its own stretch

    void build(Node node) {
        split(node);
        if (node.leaf()) return;
        build(node.left());
        build(node.right());
    }

    // Finds the node's box, and parts its points across the longest side.
    void split(Node node) {
        const std::size_t first = tree.start(node.first), last = tree.start(node.last);
        const std::size_t dimension = tree.dimension_;
        Index* const rows = tree.rows_.data();
        if ((last - first) * dimension > 10000) job().poll();
        double *low = &tree.boxes_[2 * node.number * dimension], *high = low + dimension;
        std::fill(low, high, INFINITY);
        std::fill(high, high + dimension, -INFINITY);
        for (std::size_t i = first; i < last; ++i)
            for (std::size_t k = 0; k < dimension; ++k) {
                const double x = points[rows[i] * dimension + k];
                low[k] = std::min(low[k], x);
                high[k] = std::max(high[k], x);
            }
        if (node.leaf()) {
            tree.leaf_numbers_[node.first] = node.number;
            std::sort(rows + first, rows + last);
            return;
        }
        std::size_t axis = 0;
        for (std::size_t k = 1; k < dimension; ++k)
            if (high[k] - low[k] > high[axis] - low[axis]) axis = k;
        for (std::size_t i = first; i < last; ++i)
            keyed[i] = {points[rows[i] * dimension + axis], rows[i]};
        std::nth_element(&keyed[first], &keyed[tree.start(node.middle())], keyed.data() + last);
        for (std::size_t i = first; i < last; ++i) rows[i] = keyed[i].second;
    }
};

KdTree::KdTree(const double* points, std::size_t dimension, Vec<Index> rows, std::size_t leaf_size)
    : dimension_(dimension),
      leaf_size_(leaf_size),
      rows_(std::move(rows)),
      leaf_numbers_((rows_.size() + leaf_size - 1) / leaf_size),
      boxes_(4 * leaf_numbers_.size() * dimension) {
    Builder builder{*this, points, Vec<std::pair<double, Index>>(rows_.size())};
    // The top of the tree is split level by level, and the subtrees below it in parallel.
    const int workers = workers_for(rows_.size() * 20);
    std::vector<Node> subtrees{root()};
    while (subtrees.size() < std::size_t(workers) && !subtrees.front().leaf()) {
        std::vector<Node> below;
        for (const Node node : subtrees) {
            builder.split(node);
            below.push_back(node.left());
            below.push_back(node.right());
        }
        subtrees.swap(below);
    }
    parallel_for(subtrees.size(), workers, [&](std::size_t i, int) { builder.build(subtrees[i]); });
}

}  // namespace cuppers
