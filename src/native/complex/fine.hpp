// The fine complex is the user's, of which a Morse core keeps only the critical cells. Cochains are
// multiplied there. A simplicial core is its own fine complex.
//
// Two chain maps join the two, and neither raises a value: `expand` takes a cell of the core to the
// fine chain that it stands for, and `flow` takes a fine cell down the pairs to a chain of the
// core. On cochains, project is the transpose of expand, and lift is that of flow.
#pragma once

#include <functional>

#include "complex/chains.hpp"

namespace cuppers {

// Only the splits with a marked front and a marked back are wanted.
struct Wanted {
    Product product;
    const Marks &fronts, &backs;
};

// An edge in a walk, which may go along it backwards.
struct Letter {
    Index edge;
    bool inverse;
};

// Any number of threads may use it.
class Fine {
  public:
    using Take = std::function<void(Span<const Split>)>;

    virtual ~Fine() = default;

    // Gives `take` the splits of project(lift x ⌣_i lift y) on these cells of the core, some at a
    // time and in their order. So no cocycle is lifted to be multiplied. The `cell` of a split is
    // its place among `cells`.
    virtual void split_core(Wanted wanted, Span<const Index> cells, const Take& take) const = 0;

    Vec<Split> core_splits(Wanted wanted, Span<const Index> cells) const {
        Vec<Split> all;
        split_core(wanted, cells, [&](Span<const Split> some) {
            all.insert(all.end(), some.begin(), some.end());
        });
        return all;
    }

    // For each 2-cell of the core, the closed walk along which it is attached, as a word in the
    // edges of the core that are kept. The others must be a forest, and count as points.
    virtual Lists<Letter> words(const Marks& kept) const = 0;

    // What follows serves a single Massey product, since the product of a Morse core is associative
    // only in cohomology. Fine cells are numbered below `count`, in no order of value. Each result
    // is whole on the cells whose values are below `end`, and has no other terms.
    virtual Index count(std::size_t degree) const = 0;
    virtual Vec<Split> fine_splits(Wanted wanted) const = 0;
    virtual Vec<Term> lift(std::size_t degree, Cochain core, double end) const = 0;
    virtual Vec<Term> project(std::size_t degree, Cochain fine, double end) const = 0;
    // The fine cochain h(z), one degree lower, for which z - lift(project z) = δ h(z) + h(δz).
    virtual Vec<Term> homotopy(std::size_t degree, Cochain z, double end) const = 0;
};

// The numbers 0 … count - 1.
inline Vec<Index> first_cells(Index count) {
    Vec<Index> cells(count);
    for (Index cell = 0; cell < count; ++cell) cells[cell] = cell;
    return cells;
}

}  // namespace cuppers
