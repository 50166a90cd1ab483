#include "rips/near_pairs.hpp"

#include <numeric>

#include "rips/cloud.hpp"
#include "support/kdtree.hpp"

namespace cuppers {
namespace {

// The blocks, from `block` on, whose boxes are within the squared distance of its box.
void near_blocks(const KdTree& tree, const Points& points, std::size_t block, double square,
                 Vec<std::size_t>& out) {
    const KdTree::Box a = tree.box(tree.leaf(block));
    const auto near = [&](KdTree::Node node) {
        if (node.last <= block) return false;
        const KdTree::Box b = tree.box(node);
        double sum = 0;
        for (std::size_t k = 0; k < points.dimension; ++k) {
            const double gap = points.gap(a.low[k], a.high[k], b.low[k], b.high[k], k);
            sum += gap * gap;
        }
        return sum <= square;
    };
    out.clear();
    tree.search(near, [&](KdTree::Node leaf) { out.push_back(leaf.first); });
}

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

NearPairs near_pairs(const Points& points, double threshold) {
    const Index count = points.size;
    Vec<Index> rows(count);
    std::iota(rows.begin(), rows.end(), Index(0));
    const KdTree tree(points.coordinates, points.dimension, std::move(rows), Cloud::block);
    const Cloud cloud(points, tree.rows());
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
            if (u % Cloud::block == 0) near_blocks(tree, points, u / Cloud::block, square, blocks);
            accelerated([&] { link_point(cloud, u, blocks, threshold, square, links); });
            pace.step(blocks.size() * points.dimension);
        }
        found[task] = links;
    });

    Vec<std::size_t> start{0};
    for (const Vec<Link>& links : found) start.push_back(start.back() + links.size());
    NearPairs near{tree.rows(), Vec<Link>(to_index(start.back()))};
    parallel_for(found.size(), workers, [&](std::size_t task, int) {
        std::copy(found[task].begin(), found[task].end(), near.links.data() + start[task]);
        found[task] = Vec<Link>();
    });
    return near;
}

}  // namespace cuppers
