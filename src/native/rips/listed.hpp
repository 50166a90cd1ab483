// The first source of edges: a sorted list of them all. Every lune is matched.
#pragma once

#include "complex/complex.hpp"
#include "rips/extension.hpp"
#include "rips/graph.hpp"

namespace cuppers {

// Leaves out the last edges, if they are well past `last_death` and none of them brings a critical
// simplex below dimension `top`. They then give birth to no class, and so change nothing if none is
// alive where they begin. That is a guess, which the caller must check.
void stop_after_births(Graph& graph, std::size_t top, double last_death);

// The core through dimension `top`, which is at least 1.
Complex shrink(const Graph& graph, std::size_t top);

// To the simplices whose value is below `end`. `top` is that of the core.
void extend(const Graph& graph, std::size_t top, Extension& cocycle, double end);

}  // namespace cuppers
