// The persistent cohomology of a complex, absolute or relative, and its submodules.
//
// It never changes once it is made, so any number of threads may use it.
#pragma once

#include <memory>

#include "cohomology/module.hpp"
#include "complex/complex.hpp"

namespace cuppers {

// One term of a product, by the positions of three bars: left ⌣ right = … + coefficient · result.
struct TableEntry {
    Index left, right, result, coefficient;
};

class Cohomology {
  public:
    // Ordinary modules go through degree `maxdim`, and their submodules one degree further.
    static std::unique_ptr<Cohomology> of(std::shared_ptr<const Complex> complex,
                                          std::size_t maxdim, Index p, bool relative);
    virtual ~Cohomology() = default;

    virtual const Module& ordinary(std::size_t degree) const = 0;
    // The submodule that the products of the two generate.
    virtual Module cup(const Module& left, const Module& right) const = 0;
    // The submodule that submodules of one degree generate together.
    virtual Module sum(const std::vector<const Module*>& terms) const = 0;
    // The image of Sq^i, for p = 2 and i from 1 to the module's degree.
    virtual Module steenrod(std::size_t i, const Module& source) const = 0;

    // Rows of ascending vertices and a coefficient, on the simplices whose value is below `end`.
    virtual Vec<Index> cocycle(const Module& module, Index position, double end) const = 0;
    // The products at t of the bars alive, in the basis `result`, which must span them.
    virtual Vec<TableEntry> table(const Module& left, const Module& right, const Module& result,
                                  double t) const = 0;
};

}  // namespace cuppers
