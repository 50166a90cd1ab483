// The bars of a flat image that is not periodic, found without a core. It has no products.
//
// Degree 0 is the merging of basins as the level rises. By duality a loop is a piece of what has
// yet to arrive, so degree 1 is the merging of peaks as the level falls. In either, a path leads
// from each side of a saddle to an extremum, and union-find takes the saddles in order.
#pragma once

#include <optional>
#include <vector>

#include "cohomology/module.hpp"
#include "cubical/grid.hpp"

namespace cuppers::cubical {

// The absolute ordinary modules through `maxdim`, for any field, of a grid with two axes. The bars
// are those of the core and in its order, but have no `source`.
//
// There is no answer if two bars with one birth have different deaths, and yet lengths that round
// to one number. Those go in the order of their cells, which only the core knows.
std::optional<std::vector<Module>> plane_modules(const Grid& grid, std::size_t maxdim,
                                                 double min_length);

}  // namespace cuppers::cubical
