#include "rips/choice.hpp"

#include <cfloat>

#include "cohomology/cohomology.hpp"
#include "rips/blocks.hpp"
#include "rips/listed.hpp"
#include "rips/tree_lunes.hpp"
#include "support/dice.hpp"

namespace cuppers {
namespace {

// Where the tree becomes the quicker, as measured on shapes with large holes.
struct Crossover {
    double points, dimensions, neighbours;
    double bytes;  // that a point's share of the core comes to, at the least
};
// By the top dimension of the core, less one.
constexpr Crossover crossovers[] = {{300, 7, 100, 200}, {3000, 4, 300, 600}, {3000, 4, 600, 600}};

// Some of the numbers below `count`, in no order.
Vec<Index> some_of(Index count, Index wanted) {
    Vec<Index> rows = first_cells(count);
    Dice dice;
    for (Index i = 0; i < wanted; ++i) std::swap(rows[i], rows[i + dice.below(count - i)]);
    rows.resize(wanted);
    return rows;
}

// What the distances from a few points to some thousands of others say of a cloud.
struct Survey {
    Survey(const Points& points, double threshold) {
        constexpr Index few = 32, near = 3, far = 63;
        const Cloud cloud(points, some_of(points.size, std::min<Index>(points.size, 3000)));
        Vec<double> squares(cloud.blocks() * Cloud::block);
        const auto first = squares.begin() + few, last = squares.begin() + cloud.size();
        double growth = 0;  // how much farther one neighbour is than another
        for (Index u = 0; u < few; ++u) {
            for (std::size_t block = 0; block < cloud.blocks(); ++block)
                cloud.squares(u, block, &squares[block * Cloud::block]);
            const auto is_near = [=](double square) { return square <= threshold * threshold; };
            neighbours += double(std::count_if(first, last, is_near));
            std::nth_element(first, first + far, last);
            std::nth_element(first, first + near, first + far);
            if (first[near] > 0) growth += std::log(first[far] / first[near]) / few / 2;
        }
        neighbours *= double(points.size) / few / double(last - first);
        dimension = std::log((far + 1.0) / (near + 1)) / std::max(growth, 1e-9);
        dimension = std::min(dimension, double(points.dimension));
    }

    double neighbours = 0;  // of a point, within the threshold
    double dimension;
};

// Through dimension 3, the tree lists each lune that is not a cone, point by point. A list of edges
// reads some hundreds of points in that time, and so wins on a hollow shape with nothing inside.
bool has_few_suspects(const BallTree& tree, double threshold) {
    constexpr std::size_t samples = 2000;
    const double reach = std::min(threshold, tree.cone_radius());
    const double most = 0.002 * samples * tree.size();
    Blocks blocks(tree, {0, INFINITY}, true);
    Dice dice;
    Vec<Link> suspects;
    Vec<Index> members;
    for (std::size_t tries = 0, taken = 0; tries < 100 * samples && taken < samples; ++tries) {
        const auto u = Index(dice.below(tree.size())), v = Index(dice.below(tree.size()));
        if (u == v || tree.link(u, v).length > reach) continue;
        ++taken;
        suspects.clear();
        blocks.screen({tree.leaf(u), tree.leaf(v)}, suspects);
        if (!suspects.empty()) Lune(tree, suspects[0]).list(u, false, members);
        if (double(members.size()) > most) return false;
    }
    return true;
}

}  // namespace

std::optional<BallTree> tree_for(const Points& points, const RipsOptions& options) {
    if (!points.period.empty() || options.relative || options.top > std::size(crossovers))
        return std::nullopt;
    if (options.search) return *options.search ? std::optional(BallTree(points)) : std::nullopt;

    const Crossover least = crossovers[options.top - 1];
    const double wider =
        options.top > 1 ? std::sqrt(std::max(double(points.dimension) / 4, 1.0)) : 1;
    if (points.size < least.points * wider || points.dimension > 128) return std::nullopt;
    const Survey survey(points, options.threshold);
    if (survey.neighbours < least.neighbours || survey.dimension > least.dimensions)
        return std::nullopt;
    job().foresee(least.bytes * points.size);
    BallTree tree(points);
    if (options.top > 2 && !has_few_suspects(tree, options.threshold)) return std::nullopt;
    return tree;
}

double guess_last_death(const RipsInput& input, const RipsOptions& options) {
    if (!options.may_stop_early || options.relative || options.top < 2) return INFINITY;
    if (options.last_death) return *options.last_death;
    const Index n = std::visit([](const auto& data) { return size_of(data); }, input);
    // Fewer rows have too few edges to repay a guess, and more with a threshold are mostly sparse.
    if (std::holds_alternative<SparseDistances>(input) || n < 450 ||
        (options.threshold < DBL_MAX && n > 10000))
        return INFINITY;

    Vec<Index> rows = some_of(n, std::min<Index>(n / 8, 1000));
    std::sort(rows.begin(), rows.end());
    Subset kept;
    const Reach reach{options.threshold, false, INFINITY};
    const Job::Aside aside;
    const Points* const points = std::get_if<Points>(&input);
    const Graph graph = points ? graph_of(kept.of(*points, rows), reach)
                               : graph_of(kept.of(std::get<Distances>(input), rows), reach);
    const auto few = Cohomology::of(std::make_shared<Complex>(shrink(graph, options.top)),
                                    {options.top - 1, options.p, false, 0});

    // Short loops are too small to say anything of the whole cloud, but a short void is large.
    double last = -INFINITY;
    for (std::size_t q = 1; q < options.top; ++q)
        for (const Bar& bar : few->ordinary(q).bars)
            if (options.top > 2 || bar.death - bar.birth > 0.3 * std::fabs(bar.birth))
                last = std::max(last, bar.death);
    return last;
}

}  // namespace cuppers
