// The k-d tree over points: an order of their rows that keeps near points together, cut into
// leaves of one size, and a bounding box for each node. The same points give the same tree.
#pragma once

#include <cstddef>

#include "support/vec.hpp"

namespace cuppers {

class KdTree {
  public:
    // A node covers the leaves [first, last). Nodes are numbered in preorder.
    struct Node {
        std::size_t number, first, last;

        bool leaf() const { return last - first == 1; }
        std::size_t middle() const { return (first + last) / 2; }
        Node left() const { return {number + 1, first, middle()}; }
        Node right() const { return {number + 2 * (middle() - first), middle(), last}; }
    };

    // The least and the greatest coordinate along each axis.
    struct Box {
        const double *low, *high;
    };

    // Over the given rows of `points`, of which there is at least one.
    KdTree(const double* points, std::size_t dimension, Vec<Index> rows, std::size_t leaf_size);

    // In the order of the leaves, and ascending within each. Only the last leaf can be short.
    const Vec<Index>& rows() const { return rows_; }
    Span<const Index> rows(Node node) const {
        return {rows_.data() + start(node.first), rows_.data() + start(node.last)};
    }
    Node root() const { return {0, 0, leaf_numbers_.size()}; }
    Node leaf(std::size_t i) const { return {leaf_numbers_[i], i, i + 1}; }
    Box box(Node node) const {
        const double* low = &boxes_[2 * node.number * dimension_];
        return {low, low + dimension_};
    }

    // Calls visit(leaf) for the leaves, in order, that enter(node) lets it reach from the root.
    template <class Enter, class Visit>
    void search(Enter enter, Visit visit) const {
        Node put_off[64];
        put_off[0] = root();
        for (std::size_t count = 1; count > 0;)
            for (Node node = put_off[--count]; enter(node); node = node.left()) {
                if (node.leaf()) {
                    visit(node);
                    break;
                }
                put_off[count++] = node.right();
            }
    }

  private:
    struct Builder;

    std::size_t start(std::size_t leaf) const { return std::min(rows_.size(), leaf * leaf_size_); }

    std::size_t dimension_, leaf_size_;
    Vec<Index> rows_;
    Vec<std::size_t> leaf_numbers_;
    Vec<double> boxes_;
};

}  // namespace cuppers
