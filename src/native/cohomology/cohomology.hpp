// The persistent cohomology of a complex, absolute or relative, and its submodules.
//
// It never changes once it is made, so any number of threads may use it.
#pragma once

#include <memory>

#include "cohomology/module.hpp"
#include "complex/complex.hpp"

namespace cuppers {

struct Settings {
    std::size_t maxdim;  // of the ordinary modules; their submodules go one degree further
    Index p;
    bool relative;
    double min_length;  // only longer bars are kept
};

// `none` at an infinite end.
struct BarCells {
    Index birth, death;
};

// Multiples of some bars of a module, by their positions.
struct Combination {
    const Module* module;
    std::vector<std::pair<Index, Index>> terms;
};

// Some bars of a module, by their positions.
struct Chosen {
    const Module* module;
    Vec<Index> positions;
};

// One term of a product, by the positions of three bars: left ⌣ right = … + coefficient · result.
struct TableEntry {
    Index left, right, result, coefficient;
};

class Cohomology {
  public:
    static std::unique_ptr<Cohomology> of(std::shared_ptr<const Complex> complex, Settings);
    virtual ~Cohomology() = default;

    virtual const Module& ordinary(std::size_t degree) const = 0;
    // The submodule that the products of the two generate.
    virtual Module cup(const Module& left, const Module& right) const = 0;
    // The submodule that submodules of one degree generate together.
    virtual Module sum(const std::vector<const Module*>& terms) const = 0;
    // The image of Sq^i, for p = 2 and i from 1 to the module's degree.
    virtual Module steenrod(std::size_t i, const Module& source) const = 0;
    // The triple products of degree 1, modulo the cup products. Its bars have no cells.
    virtual Module massey() const = 0;

    // For each bar. Only an ordinary module is told its death cells.
    virtual Vec<BarCells> cells(const Module& module) const = 0;
    // On the cells whose value is below `end`.
    virtual Vec<Term> cocycle(const Combination& x, double end) const = 0;
    // Of an absolute bar.
    virtual Vec<Term> cycle(const Module& module, Index position) const = 0;

    // These take bars that are alive at t, and answer in the bars alive of `result`, which must
    // span the answers. A square has its one factor on both sides of an entry.
    virtual Vec<TableEntry> table(Chosen left, Chosen right, const Module& result,
                                  double t) const = 0;
    virtual Vec<TableEntry> squares(std::size_t i, Chosen source, const Module& result,
                                    double t) const = 0;
    // One class of ⟨x, y, z⟩, where xy = yz = 0 and degrees are positive, as terms on positions.
    virtual Vec<Term> triple(const Combination& x, const Combination& y, const Combination& z,
                             const Module& result, double t) const = 0;
};

}  // namespace cuppers
