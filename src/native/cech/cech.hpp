// The Čech filtration of some balls, or a subcomplex that has the same persistent cohomology ring.
//
// A simplex's value is the one at which its balls first meet (radius.hpp). At every value the Čech
// complex collapses onto the simplices that it shares with the weighted Delaunay triangulation
// (Bauer and Edelsbrunner, "The Morse theory of Čech and Delaunay complexes"). With a lattice, that
// triangulation is folded onto one cell. A repeated ball hangs on its first copy by an edge.
#pragma once

#include <cstddef>
#include <optional>

#include "cech/balls.hpp"
#include "complex/complex.hpp"

namespace cuppers::cech {

struct Request {
    std::size_t top;  // the highest dimension, above 0
    double threshold;
    // Given only if the Čech complex itself may be listed: the period of `Points`, in which no ball
    // then grows to a quarter of a length. Without it there are at most `max_flat` dimensions.
    std::optional<std::vector<double>> box;
};

struct Filtered {
    Complex complex;
    bool is_triangulated;
};

// `balls` are in the order of their rows, and lie in the cell.
Filtered cech_complex(const Balls& balls, const Lattice& lattice, const Request& request);

}  // namespace cuppers::cech
