// The signs of the determinants that decide a Delaunay triangulation. They are always right.
//
// Each is tried in floating point with a bound on its error, and where that does not settle it, in
// integers that are wide enough to hold it. A `Dimension` other than 0 says that the balls span the
// whole of a plane or a space, where a rougher and quicker bound is tried first.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "cech/balls.hpp"
#include "cech/determinant.hpp"

namespace cuppers::cech {

// The highest dimension that is triangulated. Above it the triangulation of any cloud that fits in
// memory takes longer than listing the Čech complex does.
constexpr std::size_t max_flat = 6;

// The coordinates that serve as a chart of the flat which the centres span.
using Axes = std::vector<std::size_t>;

class Predicates {
  public:
    Predicates(const Balls& balls, const Axes& axes) : balls_(balls), axes_(axes) {}

    // The orientation of a simplex of axes.size() + 1 balls, or 0 if it is flat in the chart.
    template <std::size_t Dimension>
    int orientation(const Index* simplex) {
        const Matrix matrix{simplex + 1, simplex[0], false};
        if constexpr (Dimension != 0)
            if (const auto [value, is_sure] = rough<Dimension, false>(matrix); is_sure)
                return value > 0 ? 1 : -1;
        return sign(matrix);
    }
    // The same with a ball in place of vertex i.
    template <std::size_t Dimension>
    int side(const Index* simplex, std::size_t i, Index ball) {
        std::array<Index, max_flat + 1> changed;
        const std::size_t width = (Dimension ? Dimension : axes_.size()) + 1;
        for (std::size_t j = 0; j < width; ++j) changed[j] = j == i ? ball : simplex[j];
        return orientation<Dimension>(changed.data());
    }
    // Whether a ball has less power at the centre of a positively oriented simplex than its
    // vertices have. With no radii, that is whether it lies inside their sphere. Powers take in
    // every coordinate, so the chart need not keep distances.
    //
    // A tie is settled as if each weight were lowered by an infinitesimal, far more than those of
    // the balls before it in lexicographic order. That order is the same in every periodic copy.
    template <std::size_t Dimension>
    bool conflicts(const Index* simplex, Index ball) {
        const Matrix matrix{simplex, ball, true};
        if constexpr (Dimension != 0)
            if (const auto [value, is_sure] = rough<Dimension, true>(matrix); is_sure)
                return Dimension % 2 ? value < 0 : value > 0;
        const int found = sign(matrix);
        return found ? found == (axes_.size() % 2 ? -1 : 1) : breaks_tie(simplex, ball);
    }

  private:
    // Its rows are centres less the origin, in the chart. If it is lifted, each then has the
    // ball's power at the origin, less that of the origin's own ball.
    struct Matrix {
        const Index* rows;
        Index origin;
        bool lifted;
    };

    // The determinant from the high parts alone, and whether its sign is sure.
    template <std::size_t Dimension, bool Lifted>
    std::pair<double, bool> rough(const Matrix& matrix) const {
        constexpr std::size_t size = Dimension + Lifted;
        const double* const high = balls_.high.data();
        double entries[size][size], longest = 0;
        for (std::size_t i = 0; i < size; ++i) {
            double square = 0;
            for (std::size_t j = 0; j < Dimension; ++j) {
                entries[i][j] =
                    high[matrix.rows[i] * Dimension + j] - high[matrix.origin * Dimension + j];
                square += entries[i][j] * entries[i][j];
            }
            if (Lifted) entries[i][size - 1] = square;
            longest = std::max(longest, square);
        }
        if (Lifted && balls_.is_weighted) {
            const double own = balls_.radii[matrix.origin];
            for (std::size_t i = 0; i < size; ++i) {
                const double other = balls_.radii[matrix.rows[i]];
                entries[i][size - 1] += (own - other) * (own + other);
            }
        }
        // With rows of length l, the terms of an orientation add up to at most 3^1.5 l^Dimension,
        // and none is rounded more than twenty times. The low parts could move a row by `blur`. So
        // the error is below (10⁻¹³ l + 20 blur) l^(Dimension - 1), and if it is lifted, below that
        // times the largest power. Everything is squared here, to spare a root.
        const double blur = 4 * balls_.largest_low, reach = 2 * (longest + blur * blur);
        const double power = Lifted ? reach + balls_.largest_radius * balls_.largest_radius : 1;
        const double error = power * power * reach * (Dimension == 2 ? 1 : reach) *
                             (2e-26 * reach + 800 * blur * blur);
        const double found = determinant<size>(entries), square = found * found;
        return {found, square > error + 1e-280 && square < INFINITY};
    }

    CUPPERS_NOINLINE int sign(const Matrix& matrix);
    int exact_sign(const Matrix& matrix, double largest);
    CUPPERS_NOINLINE bool breaks_tie(const Index* simplex, Index ball);

    const Balls& balls_;
    const Axes& axes_;
    Vec<std::uint64_t> words_;
    Pace pace_;
};

}  // namespace cuppers::cech
