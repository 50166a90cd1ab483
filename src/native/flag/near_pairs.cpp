#include "flag/kdtree.hpp"

#include <numeric>

#include "flag/cloud.hpp"

namespace cuppers {
namespace {

// A node covers the blocks [first, last) of the cloud, and a leaf is one block. Nodes are numbered
// in preorder.
struct Node {
    std::size_t number, first, last;

    bool leaf() const { return last - first == 1; }
    std::size_t middle() const { return (first + last) / 2; }
    Node left() const { return {number + 1, first, middle()}; }
    Node right() const { return {number + 2 * (middle() - first), middle(), last}; }
};

class Tree {
  public:
    Tree(const double* points, Index count, std::size_t dimension)
        : rows(count),
          points_(points),
          dimension_(dimension),
          root_{0, 0, (std::size_t(count) + Cloud::block - 1) / Cloud::block},
          boxes_(4 * root_.last * dimension),
          leaves_(root_.last) {
        std::iota(rows.begin(), rows.end(), Index(0));
        Vec<std::pair<double, Index>> spare(count);
        std::vector<Node> subtrees{root_};
        // The top of the tree is split level by level, and the subtrees below it in parallel.
        const int workers = workers_for(std::size_t(count) * 20);
        while (subtrees.size() < std::size_t(workers) && !subtrees.front().leaf()) {
            std::vector<Node> below;
            for (const Node node : subtrees)
                split(node, spare), below.push_back(node.left()), below.push_back(node.right());
            subtrees.swap(below);
        }
        parallel_for(subtrees.size(), workers,
                     [&](std::size_t i, int) { build(subtrees[i], spare); });
    }

    // The blocks, from `block` on, whose boxes are within the squared distance of its box.
    void near(std::size_t block, double square, Vec<std::size_t>& out) const {
        out.clear();
        search(root_, block, square, out);
    }

    Vec<Index> rows;

  private:
    void build(Node node, Vec<std::pair<double, Index>>& spare) {
        split(node, spare);
        if (!node.leaf()) build(node.left(), spare), build(node.right(), spare);
    }

    // Finds the node's box, and parts its points across the longest side.
    void split(Node node, Vec<std::pair<double, Index>>& spare) {
        const std::size_t first = node.first * Cloud::block;
        const std::size_t last = std::min(rows.size(), node.last * Cloud::block);
        if ((last - first) * dimension_ > 10000) job().poll();
        double *low = &boxes_[2 * node.number * dimension_], *high = low + dimension_;
        std::fill(low, high, INFINITY), std::fill(high, high + dimension_, -INFINITY);
        for (std::size_t i = first; i < last; ++i)
            for (std::size_t k = 0; k < dimension_; ++k) {
                const double x = points_[rows[i] * dimension_ + k];
                low[k] = std::min(low[k], x), high[k] = std::max(high[k], x);
            }
        if (node.leaf()) {
            leaves_[node.first] = node.number;
            std::sort(&rows[first], rows.data() + last);
            return;
        }
        std::size_t axis = 0;
        for (std::size_t k = 1; k < dimension_; ++k)
            if (high[k] - low[k] > high[axis] - low[axis]) axis = k;
        for (std::size_t i = first; i < last; ++i)
            spare[i] = {points_[rows[i] * dimension_ + axis], rows[i]};
        std::nth_element(&spare[first], &spare[node.middle() * Cloud::block], spare.data() + last);
        for (std::size_t i = first; i < last; ++i) rows[i] = spare[i].second;
    }

    void search(Node node, std::size_t block, double square, Vec<std::size_t>& out) const {
        if (node.last <= block) return;
        const double* a = &boxes_[2 * leaves_[block] * dimension_];
        const double* b = &boxes_[2 * node.number * dimension_];
        double sum = 0;
        for (std::size_t k = 0; k < dimension_; ++k) {
            const double gap = std::max({0.0, a[k] - b[dimension_ + k], b[k] - a[dimension_ + k]});
            sum += gap * gap;
        }
        if (sum > square) return;
        if (node.leaf()) return out.push_back(node.first);
        search(node.left(), block, square, out), search(node.right(), block, square, out);
    }

    const double* points_;
    std::size_t dimension_;
    Node root_;
    Vec<double> boxes_;  // for each node, its low corner and then its high one
    Vec<std::size_t> leaves_;
};

void link_point(const Cloud& cloud, Index u, const Vec<std::size_t>& blocks, double threshold,
                double square, Vec<Link>& out) {
    for (const std::size_t block : blocks) {
        double squares[Cloud::block];
        cloud.squares(u, block, squares);
        Index near = 0;
        for (Index lane = 0; lane < Cloud::block; ++lane)
            near |= Index(squares[lane] <= square) << lane;
        for (; near; near &= near - 1) {
            const Index lane = lowest_bit(near), v = Index(block * Cloud::block + lane);
            const double length = std::sqrt(squares[lane]);
            if (u < v && v < cloud.size() && length <= threshold) out.push_back({u, v, length});
        }
    }
}

}  // namespace

NearPairs near_pairs(const double* points, Index count, std::size_t dimension, double threshold) {
    Tree tree(points, count, dimension);
    const Cloud cloud(points, count, dimension, tree.rows);
    const double square = threshold * threshold * (1 + 1e-12) + 1e-300;

    constexpr std::size_t per_task = 16;
    const int workers = workers_for(std::size_t(count) * 100);
    Vec<Vec<Link>> found((cloud.blocks() + per_task - 1) / per_task);
    PerWorker<Vec<Link>> buffers(workers);
    parallel_for(found.size(), workers, [&](std::size_t task, int worker) {
        Vec<Link>& links = buffers.get(worker);
        links.clear();
        Vec<std::size_t> blocks;
        Pace pace;
        const auto last = Index(std::min<std::size_t>(count, (task + 1) * per_task * Cloud::block));
        for (auto u = Index(task * per_task * Cloud::block); u < last; ++u) {
            if (u % Cloud::block == 0) tree.near(u / Cloud::block, square, blocks);
            accelerated([&] { link_point(cloud, u, blocks, threshold, square, links); });
            pace.step(blocks.size() * dimension);
        }
        found[task] = links;
    });

    Vec<std::size_t> start{0};
    for (const Vec<Link>& links : found) start.push_back(start.back() + links.size());
    NearPairs near{std::move(tree.rows), Vec<Link>(to_index(start.back()))};
    parallel_for(found.size(), workers, [&](std::size_t task, int) {
        std::copy(found[task].begin(), found[task].end(), near.links.data() + start[task]);
        found[task] = Vec<Link>();
    });
    return near;
}

}  // namespace cuppers
