// Shortest loops in a periodic triangulation.
//
// Where only loops that wrap the cell can count, the search knows by which lattice vectors they
// must, and so keeps to the paths that head straight for one.
#pragma once

#include "cech/balls.hpp"
#include "complex/complex.hpp"
#include "complex/loops.hpp"

namespace cuppers::cech {

// As `shortest_loop`, on the edges below `end`. `places` are the points that lie in the cell.
Vec<Step> shortest_folded_loop(const Complex& complex, const Points& places, const Lattice& lattice,
                               Cochain cocycle, double end, Field field);

}  // namespace cuppers::cech
