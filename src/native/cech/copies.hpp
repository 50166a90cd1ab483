// The periodic copies of balls that a triangulation needs, so that every ball in the cell has the
// neighbours that it has in the whole crystal.
//
// If p has a neighbour q + s, then q has the neighbour p - s. So the copy p - s is needed only if
// the cell, shifted by s, meets the region where p can have neighbours. That region is known from
// any triangulation that holds p, as the union of the spheres of its cells, and it shrinks as more
// balls go in. So copies are offered ever farther from the cell, for as long as some are needed.
#pragma once

#include <array>

#include "cech/delaunay.hpp"

namespace cuppers::cech {

class Copies {
  public:
    // `balls` lie in the cell, and `distinct` are those of them that are to be copied.
    Copies(const Balls& balls, const Vec<Index>& distinct, const Lattice& lattice);

    // About how many copies of each ball the first call of `add` makes, with the ball itself.
    double first_count() const;
    bool are_complete() const { return open_.empty(); }
    // Appends the next copies to `sites`, given the triangulation of those, if there is one yet.
    void add(Balls& sites, const Delaunay* delaunay);

  private:
    // A number for each lattice vector.
    using Coordinates = std::array<double, max_flat>;
    // The shifts between two multiples of each vector. They include 0.
    struct Range {
        std::array<std::int8_t, max_flat> low{}, high{};

        bool holds(const Range& other) const;
        void widen(const Range& other);
        void narrow(const Range& other);
    };

    Coordinates coordinates_of(const double* point) const;
    // The shifts that make a box meet the cell.
    Range range_of(const Coordinates& centre, const Coordinates& half_sides) const;
    // For each open row, the shifts that its cells leave possible.
    Vec<Range> needs(const Balls& sites, const Delaunay& delaunay) const;
    void copy(Index row, Range wanted, const Range& offered, Balls& sites) const;

    const Balls& balls_;
    const Lattice& lattice_;
    Vec<Index> open_;  // the rows that may need more copies
    // The box of the balls; the length of each dual; and how far apart neighbours can be.
    Coordinates least_, greatest_, density_{}, reach_{};
    Coordinates margin_{}, last_margin_;
};

}  // namespace cuppers::cech
