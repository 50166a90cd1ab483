// The Čech filtration of a cloud, or a subcomplex that has the same persistent cohomology ring.
//
// A simplex's value is the radius of the smallest ball that holds its points. At every radius the
// Čech complex collapses onto the simplices that it shares with the Delaunay triangulation (Bauer
// and Edelsbrunner, "The Morse theory of Čech and Delaunay complexes"). A repeated point hangs on
// its first copy by an edge of value 0.
#pragma once

#include <cstddef>

#include "complex/complex.hpp"
#include "support/points.hpp"

namespace cuppers::cech {

// The simplices through dimension `top` > 0 with values up to the threshold. Vertices are rows.
// In a periodic box, the threshold is below a quarter of each period, and `margin` is as in
// images.hpp.
Complex cech_complex(const Points& cloud, double margin, std::size_t top, double threshold);

}  // namespace cuppers::cech
