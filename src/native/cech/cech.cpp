#include "cech/cech.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cech/copies.hpp"
#include "cech/delaunay.hpp"
#include "cech/faces.hpp"
#include "cech/neighbours.hpp"

namespace cuppers::cech {
namespace {

// What the core will need for a simplex, at the least.
constexpr double bytes_per_simplex = 50;

// The rows, split into first copies of their balls and repeats.
struct Rows {
    explicit Rows(const Balls& balls) : first_copy(first_equals(balls)) {
        for (Index row = 0; row < balls.size(); ++row)
            (first_copy[row] == row ? distinct : repeats).push_back(row);
    }

    Vec<Index> first_copy, distinct, repeats;
};

// The radius at the threshold of a ball that starts with this one.
double grown(double radius, double threshold) {
    if (threshold >= 0) return std::hypot(radius, threshold);
    return std::sqrt(std::max(0.0, radius + threshold)) * std::sqrt(radius - threshold);
}

// Every simplex that is small enough.
Complex list_all(const Balls& balls, const Lattice& lattice, const Rows& rows,
                 const Request& request) {
    job().begin("listing simplices");
    const std::size_t top = request.top;
    const double threshold = request.threshold;
    const Points centres = balls.centres(*request.box);
    // By Jung's theorem, a simplex with no edge longer than this is within the threshold.
    const double least =
        balls.is_weighted ? *std::min_element(balls.radii.begin(), balls.radii.end()) : 0;
    const double sure = grown(least, threshold) * std::sqrt(2 + 2 / double(top));
    job().foresee(bytes_per_simplex * count_cliques(centres, rows.distinct, top, sure));

    Neighbours neighbours(centres, rows.distinct, 2 * grown(balls.largest_radius, threshold));
    const auto repeats = Lists<Index>::gather(balls.size(), [&](auto put) {
        for (const Index row : rows.repeats) put(rows.first_copy[row], row);
    });
    Skeleton skeleton(balls, lattice, *request.box, threshold);
    Vec<Index> near;
    skeleton.grow([&](Index row, auto offer) {
        near.assign(repeats[row].begin(), repeats[row].end());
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
    return std::move(skeleton).release();
}

// The triangulation about the balls of the cell.
struct Patch {
    Balls sites;        // those balls and some copies, with near ones together
    std::size_t width;  // of a cell
    Vec<Index> cells;   // those that hold a ball of the cell: the sites of each, and then `none`
};

Vec<Index> cells_about(const Balls& sites, const Mesh& mesh) {
    Vec<Index> cells(mesh.size() * (mesh.width + 1));
    Index* next = cells.data();
    const auto is_own = [&](Index site) { return sites.shifts[site] == 0; };
    Pace pace;
    for (Index cell = 0; cell < mesh.size(); ++cell, pace.step()) {
        const Span<const Index> corners = mesh.vertices(cell);
        if (!mesh.is_inner(cell) || std::none_of(corners.begin(), corners.end(), is_own)) continue;
        for (const Index site : corners) *next++ = site;
        *next++ = none;
    }
    cells.resize(std::size_t(next - cells.data()));
    return cells;
}

// Nothing where it is quicker to list the Čech complex itself.
std::optional<Patch> triangulate(const Balls& balls, const Lattice& lattice, const Rows& rows,
                                 const Request& request) {
    job().begin("triangulating");
    if (lattice.size && balls.dimension > max_flat) return std::nullopt;
    const double reach = 2 * grown(balls.largest_radius, request.threshold);
    const double listed =
        request.box ? count_cliques(balls.centres(*request.box), rows.distinct, request.top, reach)
                    : INFINITY;
    // The number of cells beyond which listing is quicker. In three dimensions only clouds along a
    // few curves have fifty for each ball.
    const auto budget = [&](std::size_t flat, double count) {
        return flat <= 3 ? std::max(listed / 8, 50 * (count + 1)) : std::ldexp(listed, -int(flat));
    };

    Balls sites = balls.chosen(rows.distinct);
    std::optional<Copies> copies;
    if (lattice.size) {
        const double count =
            copies.emplace(balls, rows.distinct, lattice).first_count() * sites.size();
        if (count > budget(balls.dimension, count)) return std::nullopt;
        job().foresee(count * bytes_per_simplex);
        copies->add(sites, nullptr);
    }
    sort_in_space(sites, 0);
    const std::optional<Flat> flat = flat_of(sites);
    if (!flat) return std::nullopt;
    if (flat->axes.empty()) {
        const auto largest = std::max_element(sites.radii.begin(), sites.radii.end());
        Vec<Index> cells{Index(largest - sites.radii.begin()), none};
        return Patch{std::move(sites), 1, std::move(cells)};
    }
    Delaunay delaunay(sites, *flat);
    while (delaunay.extend(budget(flat->axes.size(), sites.size()))) {
        if (!copies || copies->are_complete()) {
            Vec<Index> cells = cells_about(sites, delaunay.mesh());
            return Patch{std::move(sites), flat->corners.size(), std::move(cells)};
        }
        const Index first = sites.size();
        copies->add(sites, &delaunay);
        sort_in_space(sites, first);
    }
    return std::nullopt;
}

// Numbers the balls that are not hidden in the order of the sites, and then their repeats.
// `vertices` gets the row of each.
Cells folded(Patch patch, const Rows& rows, Vec<Index>& vertices) {
    const Balls& sites = patch.sites;
    Marks shown(sites.size(), false);
    for (const Index site : patch.cells)
        if (site != none) shown.mark(site);
    Vec<Index> numbers(rows.first_copy.size(), none);
    for (Index site = 0; site < sites.size(); ++site)
        if (shown(site) && sites.shifts[site] == 0) {
            numbers[sites.rows[site]] = Index(vertices.size());
            vertices.push_back(sites.rows[site]);
        }

    const auto corner_of = [&](Index site) {
        return make_corner(numbers[sites.rows[site]], sites.shifts[site]);
    };
    Vec<std::pair<Corner, Index>> order;
    for (Index site = 0; site < sites.size(); ++site)
        if (shown(site)) order.emplace_back(corner_of(site), site);
    if (sites.is_periodic) std::sort(order.begin(), order.end());
    Cells cells{{}, std::move(patch.cells)};
    Vec<Index> place_of(sites.size());
    for (const auto& [corner, site] : order) {
        place_of[site] = Index(cells.corners.size());
        cells.corners.push_back(corner);
    }
    const std::size_t width = patch.width;
    in_stretches(cells.places.size() / (width + 1), [&](std::size_t first, std::size_t last) {
        for (std::size_t cell = first; cell < last; ++cell) {
            Index* const own = &cells.places[cell * (width + 1)];
            for (std::size_t i = 0; i < width; ++i) {
                // An insertion sort with no branch to guess.
                Index carried = place_of[own[i]];
                for (std::size_t j = 0; j < i; ++j)
                    carried = std::max(carried, std::exchange(own[j], std::min(own[j], carried)));
                own[i] = carried;
            }
        }
    });

    for (const Index row : rows.repeats) {
        if (numbers[rows.first_copy[row]] == none) continue;
        const auto first = std::lower_bound(cells.corners.begin(), cells.corners.end(),
                                            make_corner(numbers[rows.first_copy[row]], 0));
        cells.places.insert(cells.places.end(), {Index(first - cells.corners.begin()),
                                                 to_index(cells.corners.size()), none});
        cells.corners.push_back(make_corner(Index(vertices.size()), 0));
        vertices.push_back(row);
    }
    return cells;
}

}  // namespace

Filtered cech_complex(const Balls& balls, const Lattice& lattice, const Request& request) {
    const Rows rows(balls);
    std::optional<Patch> patch = triangulate(balls, lattice, rows, request);
    if (!patch) return {list_all(balls, lattice, rows, request), false};

    job().begin("measuring simplices");
    const std::size_t flat = patch->width - 1;
    const std::size_t top = std::min(request.top, std::max<std::size_t>(flat, 1));
    Vec<Index> shown;
    std::vector<Lists<Corner>> faces = list_faces(folded(std::move(*patch), rows, shown), top);
    const Balls vertices = balls.chosen(shown);
    Skeleton skeleton(vertices, lattice, {}, request.threshold);
    for (Lists<Corner>& children : faces) skeleton.add_layer(std::move(children));
    Complex complex = std::move(skeleton).release();
    complex.flat = flat;
    return {std::move(complex), true};
}

}  // namespace cuppers::cech
