// Cohomology operations on cochains. Each walks the simplices once, and combines only cocycles that
// meet on one. What they emit comes by descending end, as Echelon needs it.
#pragma once

#include <functional>

#include "cohomology/module.hpp"
#include "complex/complex.hpp"

namespace cuppers {

// How many of the first simplices a cochain is wanted on if it lives until `end`; 0 skips it.
using Extent = std::function<Index(double end)>;

// Emits each left[x] ⌣ right[y] that is not the zero cochain. If the two are one object, then y ⌣ x
// is left out, as it is ± x ⌣ y in cohomology. Given a list of simplices, it evaluates only there,
// and both the extent and the terms count places in that list.
// With more than one worker, it emits in no fixed order.
void cup_products(const Complex& complex, Index p, const Classes& left, const Classes& right,
                  const Vec<Index>* simplices, const Extent& extent, int workers,
                  const std::function<void(Index x, Index y, Cochain, int worker)>& emit);

// The vertices of the face of a simplex on which a factor of degree `a` is evaluated, if it comes
// first, and on which the other factor then is.
inline Word front_vertices(std::size_t a) { return bit(a) * 2 - 1; }
inline Word back_vertices(std::size_t a) { return ~(bit(a) - 1); }

// Emits each Sq^i of a class that is not the zero cochain, mod 2. i is at most their degree.
void steenrod_squares(const Complex& complex, std::size_t i, const Classes& classes,
                      const Extent& extent, const std::function<void(Index x, Cochain)>& emit);

}  // namespace cuppers
