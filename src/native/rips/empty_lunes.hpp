// The edges whose lunes are empty: the relative neighbourhood graph, with its ties broken.
//
// Only such an edge can join two components, or give birth to a class of degree 1.
#pragma once

#include "rips/ball_tree.hpp"

namespace cuppers {

// Those no longer than `threshold`, in order of arrival.
Vec<Link> empty_lunes(const BallTree& tree, double threshold);

}  // namespace cuppers
