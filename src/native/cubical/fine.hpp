// The way from a grid's core back to its cubes, for chains, cochains and products.
#pragma once

#include "complex/fine.hpp"
#include "cubical/sweep.hpp"
#include "support/later.hpp"
#include "support/sort.hpp"

namespace cuppers::cubical {

// Its cells are numbered by Grid::number.
class FineGrid final : public Fine {
  public:
    explicit FineGrid(Morse paired) : morse(std::move(paired)), by_number_(morse.cells.size()) {}

    void split_core(Wanted wanted, Span<const Index> cells, const Take& take) const override;
    Lists<Letter> words(const Marks& kept) const override;
    Index count(std::size_t degree) const override;
    Vec<Split> fine_splits(Wanted wanted) const override;
    Vec<Term> lift(std::size_t degree, Cochain core, double end) const override;
    Vec<Term> project(std::size_t degree, Cochain fine, double end) const override;
    Vec<Term> homotopy(std::size_t degree, Cochain z, double end) const override;

    // The chain of cubes that a chain of the core stands for, or going up the cochain, below `end`.
    Vec<CubeTerm> on_cubes(std::size_t degree, Cochain core, Way way, double end) const;

    const Morse morse;

  private:
    Sweep swept_up(std::size_t degree, Cochain fine, double end) const;
    Vec<Term> numbered(const Vec<CubeTerm>& terms) const;
    // The cells of the core, under the numbers of their cubes.
    const Vec<Item>& by_number(std::size_t degree) const;

    std::vector<Later<Vec<Item>>> by_number_;
};

}  // namespace cuppers::cubical
