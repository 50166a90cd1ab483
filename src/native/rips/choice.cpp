#include "rips/choice.hpp"

#include <cfloat>

#include "cohomology/cohomology.hpp"
#include "rips/cloud.hpp"
#include "rips/listed.hpp"
#include "support/dice.hpp"

namespace cuppers {
namespace {

// What a cloud needs for the tree to be the quicker, as measured.
struct Crossover {
    double points, dimensions, neighbours;
    double bytes;  // that a point's share of the core comes to, at the least
};
// By the top dimension of the core, less one.
constexpr Crossover crossovers[] = {{300, 7, 100, 200}, {3500, 4, 1000, 600}, {3000, 4, 600, 2000}};

// Some of the numbers below `count`, in no order.
Vec<Index> some_of(Index count, Index wanted) {
    Vec<Index> rows = first_cells(count);
    Dice dice;
    for (Index i = 0; i < wanted; ++i) std::swap(rows[i], rows[i + dice.below(count - i)]);
    rows.resize(wanted);
    return rows;
}

// What the distances from a few points to some thousands of others say of a cloud.
class Survey {
  public:
    explicit Survey(const Points& points) : size_(points.size), ambient_(points.dimension) {
        const Cloud cloud(points, some_of(points.size, std::min<Index>(points.size, 3000)));
        count_ = cloud.size();
        squares_.resize(few * count_ + Cloud::block);
        for (Index u = 0; u < few; ++u)
            for (std::size_t block = 0; block < cloud.blocks(); ++block)
                cloud.squares(u, block, &squares_[u * count_ + block * Cloud::block]);
    }

    // Of a point, on average.
    double neighbours(double threshold) const {
        const auto is_near = [=](double square) { return square <= threshold * threshold; };
        const auto near = std::count_if(row(0), row(few), is_near) - few;
        return double(near) / few / double(count_ - 1) * size_;
    }

    // From how much farther one neighbour is than another.
    double dimension() const {
        constexpr Index near = 4, far = 64;
        double growth = 0;
        for (Index u = 0; u < few; ++u) {
            Vec<double> own(row(u), row(u + 1));
            std::nth_element(own.begin(), own.begin() + far, own.end());
            std::nth_element(own.begin(), own.begin() + near, own.begin() + far);
            if (own[near] > 0) growth += std::log(own[far] / own[near]) / few / 2;
        }
        return std::min(double(ambient_), std::log(double(far) / near) / std::max(growth, 1e-9));
    }

  private:
    static constexpr Index few = 32;

    const double* row(Index u) const { return squares_.data() + u * count_; }

    Index size_;
    std::size_t ambient_, count_;
    Vec<double> squares_;
};

// The share of the edges within the threshold that lie in no shadow: no point is in their spindle.
double share_in_view(const Points& points, double threshold) {
    constexpr int samples = 2000;
    const Cloud cloud(points, some_of(points.size, points.size));
    const auto is_in_view = [&](Index u, Index v, double length) {
        const double scale = 1 / (length * length);
        for (std::size_t block = 0; block < cloud.blocks(); ++block) {
            double from_u[Cloud::block], from_v[Cloud::block];
            cloud.squares(u, block, from_u);
            cloud.squares(v, block, from_v);
            int inside = 0;
            for (Index i = 0; i < Cloud::block; ++i) {
                const double a = from_u[i] * scale, b = from_v[i] * scale, short_of = 1 - a - b;
                inside |= (short_of * std::fabs(short_of) > 3 * a * b + 1e-12) &
                          (block * Cloud::block + i < cloud.size());
            }
            if (inside) return false;
        }
        return true;
    };
    Dice dice;
    Pace pace;
    int taken = 0, in_view = 0;
    for (int tries = 0; tries < 500 * samples && taken < samples; ++tries) {
        const auto u = Index(dice.below(cloud.size())), v = Index(dice.below(cloud.size()));
        const double length = cloud.distance(u, v);
        if (length == 0 || length > threshold) continue;
        ++taken;
        in_view += accelerated([&] { return is_in_view(u, v, length); });
        pace.step(cloud.blocks());
    }
    return double(in_view) / std::max(taken, 1);
}

// The tree pays for each edge that is in view, and a list for every edge.
bool is_quicker_to_search(const Points& points, std::size_t top, double threshold) {
    const Crossover least = crossovers[top - 1];
    const double n = points.size;
    const double wider = top > 1 ? std::sqrt(std::max(double(points.dimension) / 4, 1.0)) : 1;
    if (n < least.points * wider || points.dimension > 128) return false;
    const Survey survey(points);
    const double neighbours = survey.neighbours(threshold), dimension = survey.dimension();
    if (neighbours < least.neighbours || dimension > least.dimensions) return false;
    if (top == 1) return true;
    // Through triangles, edges in view go by the block. A curve has few, and a surface a fixed
    // number, but in four dimensions the blocks hold few edges each.
    if (top == 2) {
        const double always = (dimension > 3.3 ? 20000 : 10000) * wider;
        return n >= always || dimension < 1.5 || share_in_view(points, threshold) < 0.04;
    }
    // Through tetrahedra they go one by one, but for a point's nearest. These are microseconds.
    const double in_view = share_in_view(points, threshold) * neighbours;
    return 12 * (in_view - 140) < neighbours * (0.08 + 2e-5 * n);
}

}  // namespace

std::optional<BallTree> tree_for(const Points& points, const RipsOptions& options) {
    if (!points.period.empty() || options.relative || options.top > std::size(crossovers))
        return std::nullopt;
    if (options.search ? !*options.search
                       : !is_quicker_to_search(points, options.top, options.threshold))
        return std::nullopt;
    job().foresee(crossovers[options.top - 1].bytes * points.size);
    return BallTree(points);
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
