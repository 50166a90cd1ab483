#include "cech/balls.hpp"

namespace cuppers::cech {
namespace {

template <class T>
Vec<T> chosen_rows(const Vec<T>& rows, std::size_t width, const Vec<Index>& places) {
    Vec<T> chosen(rows.empty() ? 0 : places.size() * width);
    in_stretches(chosen.size() / width, [&](std::size_t first, std::size_t last) {
        for (std::size_t i = first; i < last; ++i)
            for (std::size_t k = 0; k < width; ++k)
                chosen[i * width + k] = rows[places[i] * width + k];
    });
    return chosen;
}

}  // namespace

void Lattice::move(Twofold* point, std::size_t j, double turns) const {
    if (turns == 0) return;
    for (std::size_t axis = 0; axis < dimension; ++axis)
        point[axis] = point[axis] + vectors[j * dimension + axis] * turns;
}

void Lattice::add_rounded(double* point, Shift shift) const {
    for (std::size_t j = 0; shift != 0; ++j) {
        const int turns = pop_turns(shift);
        for (std::size_t axis = 0; axis < dimension; ++axis)
            point[axis] += turns * vectors[j * dimension + axis].high;
    }
}

void Balls::add(const Twofold* centre, double radius, Index row, Shift shift) {
    for (std::size_t axis = 0; axis < dimension; ++axis) {
        high.push_back(centre[axis].high);
        if (is_periodic) low.push_back(centre[axis].low);
        largest_low = std::max(largest_low, std::abs(centre[axis].low));
    }
    if (is_weighted) radii.push_back(radius);
    largest_radius = std::max(largest_radius, radius);
    rows.push_back(row);
    shifts.push_back(shift);
    to_index(rows.size());
}

Balls Balls::chosen(const Vec<Index>& places) const {
    return {dimension,
            is_periodic,
            is_weighted,
            chosen_rows(high, dimension, places),
            chosen_rows(low, dimension, places),
            chosen_rows(radii, 1, places),
            chosen_rows(rows, 1, places),
            chosen_rows(shifts, 1, places),
            largest_low,
            largest_radius};
}

Vec<Index> first_equals(const Balls& balls) {
    if (!balls.is_periodic && !balls.is_weighted) return first_copies(balls.centres());
    const std::size_t width = 2 * balls.dimension + 1;
    Vec<double> rows;
    rows.reserve(balls.size() * width);
    for (Index ball = 0; ball < balls.size(); ++ball) {
        rows.push_back(balls.radius(ball));
        for (std::size_t axis = 0; axis < balls.dimension; ++axis) {
            rows.push_back(balls.at(ball, axis).high);
            rows.push_back(balls.at(ball, axis).low);
        }
    }
    return first_copies({rows.data(), balls.size(), width, {}});
}

}  // namespace cuppers::cech
