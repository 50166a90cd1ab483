#include "cech/copies.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "complex/chains.hpp"
#include "support/dice.hpp"

namespace cuppers::cech {
namespace {

// The width of the first layer of copies: about that of a usual cell's sphere.
double usual_width(const Balls& balls, const Vec<Index>& rows) {
    constexpr std::size_t neighbours = 8, samples = 5;
    if (rows.size() <= neighbours) return INFINITY;
    Dice dice;
    Vec<double> squares(rows.size());
    std::array<double, samples> found;
    for (double& square : found) {
        const double* from = balls[rows[dice.below(rows.size())]];
        for (std::size_t i = 0; i < rows.size(); ++i) {
            squares[i] = 0;
            for (std::size_t axis = 0; axis < balls.dimension; ++axis)
                squares[i] += std::pow(balls[rows[i]][axis] - from[axis], 2);
        }
        std::partial_sort(squares.begin(), squares.begin() + neighbours + 1, squares.end());
        square = squares[neighbours];
        job().poll();
    }
    std::sort(found.begin(), found.end());
    return 1.3 * std::sqrt(found[samples / 2]);
}

// From its first vertex to the point where all the vertices of a cell have one power. Each edge
// gives an equation, and those are made orthogonal. False if the cell is so flat that the error
// could pass 10⁻⁵ of its sphere's radius. `Dimension` is that of the cell, or 0 for any.
template <class Number, std::size_t Dimension = 0>
bool find_centre(const Balls& balls, Span<const Index> cell, const Axes& axes, double* centre) {
    const std::size_t size = Dimension ? Dimension : axes.size();
    const auto dot = [&](const Number* a, const Number* b) {
        return std::inner_product(a, a + size, b, Number{});
    };
    Number rows[max_flat][max_flat + 1], heights[max_flat];
    double fullness = 1;
    std::fill_n(centre, size, 0);
    for (std::size_t i = 0; i < size; ++i) {
        Number* const row = rows[i];
        for (std::size_t k = 0; k < size; ++k) {
            const Twofold to = balls.at(cell[i + 1], axes[k]), from = balls.at(cell[0], axes[k]);
            row[k] =
                as<Number>(exact_sum(to.high, -from.high)) + as<Number>({to.low - from.low, 0});
        }
        const double own = balls.radius(cell[0]), other = balls.radius(cell[i + 1]);
        const Number square = dot(row, row);
        row[size] = scaled(
            square + as<Number>(exact_sum(own, -other)) * as<Number>(exact_sum(own, other)), 0.5);
        for (std::size_t j = 0; j < i; ++j) {
            const Number multiple = dot(row, rows[j]) / heights[j];
            for (std::size_t k = 0; k <= size; ++k) row[k] = row[k] - multiple * rows[j][k];
        }
        heights[i] = dot(row, row);
        fullness *= rounded(heights[i]) / rounded(square);
        if (!(rounded(square) > 1e-200 &&
              fullness > (std::is_same_v<Number, double> ? 1e-18 : 1e-48)))
            return false;
        const double share = rounded(row[size]) / rounded(heights[i]);
        for (std::size_t k = 0; k < size; ++k) centre[k] += share * rounded(row[k]);
    }
    return true;
}

bool find_any_centre(const Balls& balls, Span<const Index> cell, const Axes& axes, double* centre) {
    return (axes.size() == 3 ? find_centre<double, 3>(balls, cell, axes, centre)
                             : find_centre<double>(balls, cell, axes, centre)) ||
           find_centre<Twofold>(balls, cell, axes, centre);
}

// Whether the chart keeps distances: whether all the other coordinates are constant.
bool is_level(const Balls& balls, const Axes& axes) {
    for (std::size_t axis = 0; axis < balls.dimension; ++axis) {
        if (std::count(axes.begin(), axes.end(), axis)) continue;
        for (Index ball = 1; ball < balls.size(); ++ball)
            if (balls.at(ball, axis) != balls.at(0, axis)) return false;
    }
    return true;
}

}  // namespace

bool Copies::Range::holds(const Range& other) const {
    Range both = *this;
    both.widen(other);
    return both.low == low && both.high == high;
}

void Copies::Range::widen(const Range& other) {
    for (std::size_t j = 0; j < max_flat; ++j) {
        low[j] = std::min(low[j], other.low[j]);
        high[j] = std::max(high[j], other.high[j]);
    }
}

void Copies::Range::narrow(const Range& other) {
    for (std::size_t j = 0; j < max_flat; ++j) {
        low[j] = std::max(low[j], other.low[j]);
        high[j] = std::min(high[j], other.high[j]);
    }
}

Copies::Copies(const Balls& balls, const Vec<Index>& distinct, const Lattice& lattice)
    : balls_(balls), lattice_(lattice), open_(distinct) {
    least_.fill(INFINITY);
    greatest_.fill(-INFINITY);
    last_margin_.fill(-2);  // which leaves only the shift 0
    const auto dot = [&](const double* a, const double* b) {
        return std::inner_product(a, a + balls.dimension, b, 0.0);
    };
    const double width = usual_width(balls, distinct);
    for (std::size_t j = 0; j < lattice.size; ++j) {
        const double* dual = lattice.dual(j);
        for (const Index row : distinct) {
            double error = 1e-9;
            for (std::size_t axis = 0; axis < balls.dimension; ++axis)
                error += 1e-14 * std::abs(balls[row][axis] * dual[axis]);
            least_[j] = std::min(least_[j], dot(balls[row], dual) - error);
            greatest_[j] = std::max(greatest_[j], dot(balls[row], dual) + error);
        }
        density_[j] = std::sqrt(dot(dual, dual));
        margin_[j] = std::max(width * density_[j], 0x1p-9);
        // The centre of a cell is no nearer to a copy of a vertex than to that vertex. So the
        // product of an edge with a lattice vector is at most that vector's squared length.
        for (std::size_t i = 0; i < lattice.size; ++i)
            for (std::size_t axis = 0; axis < balls.dimension; ++axis) {
                const double x = lattice.vectors[i * balls.dimension + axis].high;
                reach_[j] += std::abs(dot(dual, lattice.dual(i))) * x * x * (1 + 1e-4);
            }
    }
}

double Copies::first_count() const {
    double count = 1;
    for (std::size_t j = 0; j < lattice_.size; ++j)
        count *= 1 + 2 * std::min(margin_[j], reach_[j]);
    return count;
}

Copies::Coordinates Copies::coordinates_of(const double* point) const {
    Coordinates found{};
    for (std::size_t j = 0; j < lattice_.size; ++j)
        found[j] = std::inner_product(point, point + balls_.dimension, lattice_.dual(j), 0.0);
    return found;
}

Copies::Range Copies::range_of(const Coordinates& centre, const Coordinates& half_sides) const {
    constexpr double most = shift_base / 2 - 1;
    Range range;
    for (std::size_t j = 0; j < lattice_.size; ++j) {
        // A cast rounds towards 0, and so into the range.
        range.low[j] = std::int8_t(std::clamp(least_[j] - centre[j] - half_sides[j], -most, 0.0));
        range.high[j] =
            std::int8_t(std::clamp(greatest_[j] - centre[j] + half_sides[j], 0.0, most));
    }
    return range;
}

Vec<Copies::Range> Copies::needs(const Balls& sites, const Delaunay& delaunay) const {
    const Mesh& mesh = delaunay.mesh();
    const Axes& axes = delaunay.axes();
    Marks open(balls_.size(), false);
    for (const Index row : open_) open.mark(row);
    Marks open_sites(sites.size(), false);
    for (Index site = 0; site < sites.size(); ++site)
        if (sites.shifts[site] == 0 && open(sites.rows[site])) open_sites.mark(site);
    const auto is_open = [&](Index site) { return site != outside && open_sites(site); };

    const bool has_centres = is_level(sites, axes);
    Coordinates endless;
    endless.fill(INFINITY);
    const auto range_of_cell = [&](Index cell) {
        const Span<const Index> corners = mesh.vertices(cell);
        double step[max_flat];
        if (!has_centres || !mesh.is_inner(cell) || !find_any_centre(sites, corners, axes, step))
            return range_of({}, endless);
        // Within this distance, the largest ball would have no more power than the vertices.
        const double own = sites.radius(corners[0]), largest = sites.largest_radius;
        const double square = std::inner_product(step, step + axes.size(), step, 0.0);
        const double radius = 1.001 * std::sqrt(square + (largest - own) * (largest + own));
        if (!std::isfinite(radius)) return range_of({}, endless);
        Coordinates centre = coordinates_of(sites[corners[0]]), half_sides{};
        for (std::size_t j = 0; j < lattice_.size; ++j) {
            for (std::size_t i = 0; i < axes.size(); ++i)
                centre[j] += step[i] * lattice_.dual(j)[axes[i]];
            half_sides[j] = radius * density_[j];
            if (!std::isfinite(centre[j])) return range_of({}, endless);
        }
        return range_of(centre, half_sides);
    };

    Vec<Range> by_cell(mesh.size()), by_row(balls_.size(), Range());
    in_stretches(mesh.size(), [&](std::size_t first, std::size_t last) {
        accelerated([&] {
            for (auto cell = Index(first); cell < last; ++cell) {
                const Span<const Index> corners = mesh.vertices(cell);
                if (mesh.states[cell] != State::unused &&
                    std::any_of(corners.begin(), corners.end(), is_open))
                    by_cell[cell] = range_of_cell(cell);
            }
        });
    });
    Pace pace;
    for (Index cell = 0; cell < mesh.size(); ++cell, pace.step()) {
        if (Range().holds(by_cell[cell])) continue;
        for (const Index site : mesh.vertices(cell))
            if (is_open(site)) by_row[sites.rows[site]].widen(by_cell[cell]);
    }
    return by_row;
}

void Copies::add(Balls& sites, const Delaunay* delaunay) {
    const Vec<Range> needed = delaunay ? needs(sites, *delaunay) : Vec<Range>();
    Vec<Index> still_open;
    Pace pace;
    for (const Index row : open_) {
        pace.step(16);
        if (delaunay && Range().holds(needed[row])) continue;
        const Coordinates own = coordinates_of(balls_[row]);
        Range wanted = range_of(own, reach_);
        if (delaunay) wanted.narrow(needed[row]);
        // The first ball gets all its copies at once, so that the sites span what the crystal does.
        const bool is_first = !delaunay && row == open_[0];
        if (const Range near = range_of(own, margin_); !is_first && !near.holds(wanted)) {
            wanted.narrow(near);
            still_open.push_back(row);
        }
        copy(row, wanted, range_of(own, last_margin_), sites);
    }
    open_.swap(still_open);
    last_margin_ = margin_;
    for (double& margin : margin_) margin *= 2;
}

void Copies::copy(Index row, Range wanted, const Range& offered, Balls& sites) const {
    if (offered.holds(wanted)) return;
    for (std::array<std::int8_t, max_flat> turns = wanted.low;;) {
        if (!offered.holds({turns, turns})) {
            Shift shift = 0;
            for (std::size_t j = lattice_.size; j-- > 0;) shift = shift * shift_base + turns[j];
            Twofold centre[max_flat];
            for (std::size_t axis = 0; axis < balls_.dimension; ++axis)
                centre[axis] = balls_.at(row, axis);
            lattice_.move(centre, shift);
            sites.add(centre, balls_.radius(row), row, shift);
        }
        std::size_t j = 0;
        for (; j < lattice_.size && turns[j] == wanted.high[j]; ++j) turns[j] = wanted.low[j];
        if (j == lattice_.size) return;
        ++turns[j];
    }
}

}  // namespace cuppers::cech
