// Points of Euclidean space or of a periodic box, and the one kernel that measures distances
// between them.
//
// Squares are summed in the order of the coordinates, as SciPy's pdist sums them, so a distance has
// the same bits whichever way it was reached.
#pragma once

#include <algorithm>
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
        : Cloud(points, rows, 0, points.dimension) {}
    // With only so many of the coordinates, from the `first` on.
    Cloud(const Points& points, const Vec<Index>& rows, std::size_t first, std::size_t dimension)
        : count_(rows.empty() ? points.size : Index(rows.size())),
          dimension_(dimension),
          period_(points.period),
          coordinates_(blocks() * dimension_ * block, 0.0) {
        for (Index i = 0; i < count_; ++i)
            for (std::size_t k = 0; k < dimension_; ++k)
                coordinates_[offset(i) + k * block] = points[rows.empty() ? i : rows[i]][first + k];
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
        const double* from = &coordinates_[offset(u)];
        const double* to = &coordinates_[which * dimension_ * block];
        std::fill(out, out + block, 0.0);
        if (period_.empty()) return add_squares(from, to, dimension_, out, as_it_is);
        add_squares(from, to, dimension_, out, [&](double difference, std::size_t k) {
            return shorter_way(difference, period_[k]);
        });
    }

    // Adds the same from each point of one block, without a period. It takes a few coordinates at a
    // time, which stay in the cache however many there are.
    void squares_between(std::size_t one, std::size_t other, double (&out)[block][block]) const {
        constexpr std::size_t stretch = 64;
        for (std::size_t first = 0; first < dimension_; first += stretch)
            for (Index i = 0; i < block; ++i) {
                const double* from = &coordinates_[(one * dimension_ + first) * block + i];
                const double* to = &coordinates_[(other * dimension_ + first) * block];
                add_squares(from, to, std::min(stretch, dimension_ - first), out[i], as_it_is);
            }
    }

  private:
    static constexpr auto as_it_is = [](double difference, std::size_t) { return difference; };

    template <class Wrap>
    static void add_squares(const double* from, const double* to, std::size_t count,
                            double* CUPPERS_RESTRICT out, Wrap wrap) {
        double sums[block];
        for (Index lane = 0; lane < block; ++lane) sums[lane] = out[lane];
        for (std::size_t k = 0; k < count; ++k, from += block, to += block) {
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
