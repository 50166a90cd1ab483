#include "cech/cech.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cech/delaunay.hpp"
#include "cech/images.hpp"
#include "cech/neighbours.hpp"
#include "cech/skeleton.hpp"

namespace cuppers::cech {
namespace {

// What the core will need for a simplex, at the least.
constexpr double bytes_per_simplex = 60;

// The rows, split into first copies of their points and repeats.
struct Rows {
    explicit Rows(const Points& cloud) : first_copy(first_copies(cloud)) {
        for (Index row = 0; row < cloud.size; ++row)
            if (first_copy[row] == row) distinct.push_back(row);
        repeats = Lists<Index>::gather(cloud.size, [&](auto put) {
            for (Index row = 0; row < cloud.size; ++row)
                if (first_copy[row] != row) put(first_copy[row], row);
        });
    }

    Vec<Index> first_copy, distinct;
    Lists<Index> repeats;
};

// Adds the faces of the cells, which have `width` vertices each.
void grow_delaunay(Skeleton& skeleton, const Rows& rows, const Vec<Index>& cells, std::size_t width,
                   std::size_t top) {
    // For each simplex of the last layer, the cells that hold it.
    auto stars = Lists<Index>::gather(rows.first_copy.size(), [&](auto put) {
        for (std::size_t i = 0; i < cells.size(); ++i) put(cells[i], Index(i / width));
    });
    Vec<std::pair<Index, Index>> joined;  // a later vertex, and a cell that it shares
    Pace pace;
    for (std::size_t q = 0; q < top && skeleton.top_size(); ++q) {
        Lists<Index> next;
        skeleton.grow([&](Index parent, auto offer) {
            const Index last = skeleton.last_vertex(q, parent);
            joined.clear();
            for (const Index cell : stars[parent])
                for (std::size_t i = cell * width; i < (cell + std::size_t(1)) * width; ++i)
                    if (cells[i] > last) joined.emplace_back(cells[i], cell);
            if (q == 0)
                for (const Index repeat : rows.repeats[parent]) joined.emplace_back(repeat, none);
            std::sort(joined.begin(), joined.end());
            joined.erase(std::unique(joined.begin(), joined.end()), joined.end());
            pace.step(stars[parent].size());
            for (std::size_t i = 0; i < joined.size();) {
                const Index vertex = joined[i].first;
                const bool goes_on = offer(vertex) && q + 1 < top;
                for (; i < joined.size() && joined[i].first == vertex; ++i)
                    if (goes_on && joined[i].second != none) next.items.push_back(joined[i].second);
                if (goes_on) next.close();
            }
        });
        stars = std::move(next);
    }
}

// Adds every simplex that is small enough.
void grow_all(Skeleton& skeleton, const Rows& rows, Neighbours neighbours, std::size_t top) {
    Vec<Index> near;
    skeleton.grow([&](Index row, auto offer) {
        near.assign(rows.repeats[row].begin(), rows.repeats[row].end());
        if (rows.first_copy[row] == row) neighbours.after(row, near);
        std::sort(near.begin(), near.end());
        for (const Index other : near) offer(other);
    });
    for (std::size_t q = 1; q < top && skeleton.top_size(); ++q)
        skeleton.grow([&](Index parent, auto offer) {
            const Index last = skeleton.last_vertex(q, parent);
            if (rows.first_copy[last] != last) return;
            const Index end = skeleton.siblings_end(q, parent);
            for (Index sibling = parent + 1; sibling < end; ++sibling)
                offer(skeleton.last_vertex(q, sibling));
        });
}

// The number of cells beyond which it is quicker to list the Čech complex itself.
double cell_budget(const Points& cloud, const Rows& rows, std::size_t flat, std::size_t top,
                   double threshold) {
    const double listed = count_cliques(cloud, rows.distinct, top, 2 * threshold);
    // In three dimensions only clouds along a few curves have this many cells for each point.
    if (flat <= 3) return std::max(listed / 8, 50.0 * double(cloud.size));
    return std::ldexp(listed, -int(flat));
}

// Nothing where it is quicker to list the Čech complex itself.
std::optional<Cells> triangulate(const Points& cloud, const Rows& rows, double margin,
                                 std::size_t top, double threshold) {
    if (!cloud.period.empty()) {
        const double budget = cell_budget(cloud, rows, cloud.dimension, top, threshold);
        return periodic_delaunay(cloud, rows.distinct, margin, budget);
    }
    const std::optional<Flat> flat = span_of(cloud, rows.distinct);
    if (!flat) return std::nullopt;
    const double budget = cell_budget(cloud, rows, flat->axes.size(), top, threshold);
    auto cells = delaunay(cloud, insertion_order(cloud, rows.distinct), *flat, budget);
    if (!cells) return std::nullopt;
    return Cells{std::move(*cells), flat->corners.size()};
}

}  // namespace

Complex cech_complex(const Points& cloud, double margin, std::size_t top, double threshold) {
    Skeleton skeleton(cloud, threshold);
    job().begin("triangulating");
    const Rows rows(cloud);
    if (const std::optional<Cells> cells = triangulate(cloud, rows, margin, top, threshold)) {
        job().begin("measuring simplices");
        grow_delaunay(skeleton, rows, cells->vertices, cells->width, top);
        return std::move(skeleton).release();
    }
    job().begin("listing simplices");
    // By Jung's theorem, a simplex with no edge longer than this is within the threshold.
    const double sure = threshold * std::sqrt(2 + 2 / double(top));
    job().foresee(bytes_per_simplex * count_cliques(cloud, rows.distinct, top, sure));
    grow_all(skeleton, rows, Neighbours(cloud, rows.distinct, 2 * threshold), top);
    return std::move(skeleton).release();
}

}  // namespace cuppers::cech
