#include "cech/neighbours.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "support/dice.hpp"

namespace cuppers::cech {
namespace {

double padded(double reach) { return reach * (1 + 1e-6) + std::numeric_limits<double>::min(); }

// Measures in units of the reach, so that overflow and underflow give the right answer.
bool within(const Points& cloud, Index a, Index b, double reach, Pace& pace) {
    const double *x = cloud[a], *y = cloud[b], scale = 1 / reach;
    double square = 0;
    std::size_t axis = 0;
    for (; axis < cloud.dimension && square <= 1; ++axis) {
        const double difference = (x[axis] - cloud.image(y[axis], x[axis], axis)) * scale;
        square += difference * difference;
    }
    pace.step(axis);
    return square <= 1;
}

}  // namespace

Neighbours::Neighbours(const Points& cloud, Vec<Index> rows, double reach)
    : cloud_(cloud),
      tree_(cloud.coordinates, cloud.dimension, std::move(rows), 8),
      reach_(padded(reach)) {}

void Neighbours::after(Index row, Vec<Index>& found) {
    const double* point = cloud_[row];
    const auto near = [&](KdTree::Node node) {
        const KdTree::Box box = tree_.box(node);
        for (std::size_t axis = 0; axis < cloud_.dimension; ++axis)
            if (cloud_.gap(box.low[axis], box.high[axis], point[axis], point[axis], axis) > reach_)
                return false;
        return true;
    };
    tree_.search(near, [&](KdTree::Node leaf) {
        for (const Index other : tree_.rows(leaf))
            if (other > row && within(cloud_, row, other, reach_, pace_)) found.push_back(other);
    });
}

// Knuth's estimate of the size of a tree: grow a clique at random, and multiply the choices.
double count_cliques(const Points& cloud, const Vec<Index>& rows, std::size_t top, double reach) {
    const bool everything = std::isinf(reach);
    // A trial costs a pass over the points, and all of them must cost less than the real search.
    const std::size_t trials = everything ? 1 : std::clamp<std::size_t>(rows.size() / 8, 8, 64);
    reach = padded(reach);
    Dice dice;
    Pace pace;
    double total = 0;
    for (std::size_t trial = 0; trial < trials; ++trial) {
        Vec<Index> choices = rows;
        double cliques = 1;
        for (std::size_t q = 0; !choices.empty() && std::isfinite(total); ++q) {
            cliques *= double(choices.size()) / double(q + 1);
            total += cliques;
            if (q == top) break;
            std::swap(choices[dice.below(choices.size())], choices.back());
            const Index chosen = choices.back();
            choices.pop_back();
            const auto far = [&](Index row) { return !within(cloud, row, chosen, reach, pace); };
            if (!everything)
                choices.erase(std::remove_if(choices.begin(), choices.end(), far), choices.end());
        }
    }
    return total / double(trials);
}

}  // namespace cuppers::cech
