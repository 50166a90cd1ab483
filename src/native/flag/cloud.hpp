// Points of Euclidean space or of a periodic box, and the one kernel that measures distances
// between them.
//
// Squares are summed in the order of the coordinates, as SciPy's pdist sums them, so a distance has
// the same bits whichever way it was reached.
#pragma once

#include <cmath>

#include "support/compiler.hpp"
#include "support/points.hpp"

namespace cuppers {

class Cloud {
  public:
    // Points are stored in blocks, one coordinate of a whole block at a time.
    static constexpr Index block = 16;

    // Point i is row rows[i] of `points`, or row i if `rows` is empty.
    explicit Cloud(const Points& points, const Vec<Index>& rows = {})
        : count_(points.size),
          dimension_(points.dimension),
          period_(points.period),
          coordinates_(blocks() * dimension_ * block, 0.0) {
        for (Index i = 0; i < count_; ++i)
            for (std::size_t k = 0; k < dimension_; ++k)
                coordinates_[offset(i) + k * block] = points[rows.empty() ? i : rows[i]][k];
    }

    Index size() const { return count_; }
    std::size_t dimension() const { return dimension_; }
    std::size_t blocks() const { return (std::size_t(count_) + block - 1) / block; }
    double coordinate(Index point, std::size_t k) const {
        return coordinates_[offset(point) + k * block];
    }

    double distance(Index u, Index v) const {
        double sum = 0;
        for (std::size_t k = 0; k < dimension_; ++k) {
            double difference = coordinate(u, k) - coordinate(v, k);
            if (!period_.empty()) difference = shorter_way(difference, period_[k]);
            sum += difference * difference;
        }
        return std::sqrt(sum);
    }

    // The squared distances from point u to each point of a block.
    void squares(Index u, std::size_t which, double* CUPPERS_RESTRICT out) const {
        if (period_.empty())
            sum_squares(u, which, out, [](double difference, std::size_t) { return difference; });
        else
            sum_squares(u, which, out, [&](double difference, std::size_t k) {
                return shorter_way(difference, period_[k]);
            });
    }

  private:
    template <class Wrap>
    void sum_squares(Index u, std::size_t which, double* CUPPERS_RESTRICT out, Wrap wrap) const {
        const double* from = &coordinates_[offset(u)];
        const double* to = &coordinates_[which * dimension_ * block];
        double sums[block] = {};
        for (std::size_t k = 0; k < dimension_; ++k, from += block, to += block) {
            CUPPERS_UNROLL_4
            for (Index lane = 0; lane < block; ++lane) {
                const double difference = wrap(*from - to[lane], k);
                sums[lane] += difference * difference;
            }
        }
        for (Index lane = 0; lane < block; ++lane) out[lane] = sums[lane];
    }

    std::size_t offset(Index point) const {
        return point / block * dimension_ * block + point % block;
    }

    Index count_;
    std::size_t dimension_;
    std::vector<double> period_;
    Vec<double> coordinates_;
};

}  // namespace cuppers
