// The Čech filtration of a cloud, or a subcomplex that has the same persistent cohomology ring.
//
// A simplex's value is the radius of the smallest ball that holds its points. At every radius the
// Čech complex collapses onto the simplices that it shares with the Delaunay triangulation (Bauer
// and Edelsbrunner, "The Morse theory of Čech and Delaunay complexes"). A repeated point hangs on
// its first copy by an edge of value 0.
#pragma once

#include <cstddef>

#include "cech/cloud.hpp"
#include "complex/complex.hpp"

namespace cuppers::cech {

// The simplices through dimension `top` > 0 with values up to the threshold. Vertices are rows.
Complex cech_complex(const Cloud& cloud, std::size_t top, double threshold);

}  // namespace cuppers::cech
