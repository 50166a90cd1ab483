// Screens the short edges, each among the nearest neighbours of its first point.
//
// It proves most lunes connected and not empty. An edge for which it cannot is a suspect.
#pragma once

#include "large/ball_tree.hpp"

namespace cuppers {

// The lengths from `from` up to, but without, `to`.
struct Window {
    double from, to;
};

// The suspects among the window's edges uv, u < v, that are shorter than horizons[u]. A horizon is
// infinite until its point has too many neighbours to list, and is then lowered once.
Vec<Link> screen_stars(const BallTree& tree, Window window, Vec<double>& horizons);

}  // namespace cuppers
