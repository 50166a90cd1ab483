#include "cubical/grid.hpp"

namespace cuppers::cubical {

Grid::Grid(const double* padded_values, const std::vector<std::size_t>& padded, Axes periodic_axes,
           bool are_top)
    : values(padded_values),
      dimension(unsigned(padded.size())),
      periodic(periodic_axes),
      top(are_top),
      length(dimension),
      stride(dimension),
      spans_(dimension + 1) {
    for (unsigned axis = dimension; axis-- > 0;) {
        length[axis] = to_index(padded[axis] - 2);
        stride[axis] = places;
        places = to_index(places * padded[axis]);
    }
    all = only(dimension) - 1;
    for (Axes axes = 0; axes <= all; ++axes) {
        std::vector<Axes>& alike = spans_[count_bits(axes)];
        first_number_.push_back(alike.size() * places);
        alike.push_back(axes);
    }
}

Index Grid::holder(Cube cube) const {
    const Axes between = open(cube, top ? Way::up : Way::down);
    Index best = cube.corner;
    for (Axes moved = between; moved; moved = (moved - 1) & between) {
        Index place = cube.corner;
        for (Axes rest = moved; rest; rest &= rest - 1)
            place = top ? previous(place, lowest_bit(rest)) : next(place, lowest_bit(rest));
        if (top ? values[place] < values[best] : values[place] > values[best]) best = place;
    }
    return best;
}

}  // namespace cuppers::cubical
