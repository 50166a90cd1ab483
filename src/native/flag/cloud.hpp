// Points of Euclidean space, and the one kernel that measures distances between them.
//
// Squares are summed in the order of the coordinates, as SciPy's pdist sums them, so a distance has
// the same bits whichever way it was reached.
#pragma once

#include <cmath>

#include "support/compiler.hpp"
#include "support/vec.hpp"

namespace cuppers {

class Cloud {
  public:
    // Points are stored in blocks, one coordinate of a whole block at a time.
    static constexpr Index block = 16;

    // Point i is row rows[i] of `points`, or row i if `rows` is empty.
    Cloud(const double* points, Index count, std::size_t dimension, const Vec<Index>& rows = {})
        : count_(count), dimension_(dimension), coordinates_(blocks() * dimension * block, 0.0) {
        for (Index i = 0; i < count; ++i)
            for (std::size_t k = 0; k < dimension; ++k)
                coordinates_[offset(i) + k * block] =
                    points[(rows.empty() ? i : rows[i]) * dimension + k];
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
            const double difference = coordinate(u, k) - coordinate(v, k);
            sum += difference * difference;
        }
        return std::sqrt(sum);
    }

    // The squared distances from point u to each point of a block.
    void squares(Index u, std::size_t which, double* CUPPERS_RESTRICT out) const {
        const double* from = &coordinates_[offset(u)];
        const double* to = &coordinates_[which * dimension_ * block];
        double sums[block] = {};
        for (std::size_t k = 0; k < dimension_; ++k, from += block, to += block) {
            CUPPERS_UNROLL_4
            for (Index lane = 0; lane < block; ++lane) {
                const double difference = *from - to[lane];
                sums[lane] += difference * difference;
            }
        }
        for (Index lane = 0; lane < block; ++lane) out[lane] = sums[lane];
    }

  private:
    std::size_t offset(Index point) const {
        return point / block * dimension_ * block + point % block;
    }

    Index count_;
    std::size_t dimension_;
    Vec<double> coordinates_;
};

}  // namespace cuppers
