// The cubical complex of an array. No cube is stored: its faces and its value are arithmetic.
//
// The array comes with one more layer on every side, which repeats the far side of a periodic axis
// and is +∞ otherwise. So every entry has all of its neighbours, each at a fixed distance in
// memory.
#pragma once

#include <vector>

#include "support/compiler.hpp"
#include "support/vec.hpp"

namespace cuppers::cubical {

// A set of axes, as bits.
using Axes = std::uint32_t;

inline Axes only(unsigned axis) { return Axes(1) << axis; }

// A cube is oriented by its ascending axes. Its least corner lies at a place of the padded array:
// that of an entry which is a vertex, or of the top cell that has the same least corner.
struct Cube {
    Index corner;
    Axes axes;

    friend bool operator==(Cube a, Cube b) { return a.corner == b.corner && a.axes == b.axes; }
};

// Towards the faces of a cube, or towards its cofaces.
enum class Way { down, up };

inline Way opposite(Way way) { return way == Way::down ? Way::up : Way::down; }

// From a cube to its face or coface along an axis. The face is the upper one if `upper`.
struct Move {
    unsigned axis;
    bool upper;

    // Whether the face has the sign -1 in the boundary of the coface. `axes` are those of either.
    bool negative(Axes axes) const {
        return (count_bits(axes & (only(axis) - 1)) % 2 == 1) == upper;
    }
};

class Grid {
  public:
    // `padded` is the shape of `values`, which are not copied. The entries are the top cells if
    // `top`, and otherwise the vertices.
    Grid(const double* padded_values, const std::vector<std::size_t>& padded, Axes periodic_axes,
         bool are_top);

    // The axes along which a cube has neighbours in this way.
    Axes open(Cube cube, Way way) const { return way == Way::down ? cube.axes : all ^ cube.axes; }

    // Of a place, counting from 0 at the padding.
    Index position(Index place, unsigned axis) const {
        return place / stride[axis] % (length[axis] + 2);
    }
    Index next(Index place, unsigned axis) const {
        const bool wraps = (periodic & only(axis)) && position(place, axis) == length[axis];
        return wraps ? place - (length[axis] - 1) * stride[axis] : place + stride[axis];
    }
    Index previous(Index place, unsigned axis) const {
        const bool wraps = (periodic & only(axis)) && position(place, axis) == 1;
        return wraps ? place + (length[axis] - 1) * stride[axis] : place - stride[axis];
    }

    // A coface may lie outside the complex.
    Cube neighbour(Cube cube, Move move) const {
        const Axes axes = cube.axes ^ only(move.axis);
        if (!move.upper) return {cube.corner, axes};
        const bool down = cube.axes & only(move.axis);
        return {down ? next(cube.corner, move.axis) : previous(cube.corner, move.axis), axes};
    }

    // Calls visit(neighbour, whether its sign is negative) for each face or each coface.
    template <class Visit>
    void for_each_neighbour(Cube cube, Way way, Visit visit) const {
        for (Axes rest = open(cube, way); rest; rest &= rest - 1)
            for (const bool upper : {false, true}) {
                const Move move{lowest_bit(rest), upper};
                visit(neighbour(cube, move), move.negative(cube.axes));
            }
    }

    // The place of the entry that gives a cube its value: the least of the top cells around it, or
    // the greatest of its vertices.
    Index holder(Cube cube) const;
    double value(Cube cube) const { return values[holder(cube)]; }

    // The sets of axes that the cubes of a dimension span.
    const std::vector<Axes>& spans(std::size_t degree) const { return spans_[degree]; }
    // The cubes of one dimension are numbered below this, with gaps.
    std::size_t numbers(std::size_t degree) const { return spans_[degree].size() * places; }
    std::size_t number(Cube cube) const { return first_number_[cube.axes] + cube.corner; }
    Cube cube(std::size_t degree, Index number) const {
        return {number % places, spans_[degree][number / places]};
    }

    const double* values;
    unsigned dimension;
    Axes all, periodic;
    bool top;
    std::vector<Index> length;  // without the padding
    std::vector<Index> stride;
    Index places = 1;

  private:
    std::vector<std::vector<Axes>> spans_;
    Vec<std::size_t> first_number_;
};

}  // namespace cuppers::cubical
