// Chains and cochains mod p, and the terms of a product of cochains.
#pragma once

#include "support/chain.hpp"
#include "support/cpu.hpp"

namespace cuppers {

// Terms on cells of one dimension, with coefficients in 1 … p - 1. Those on one cell add up.
using Cochain = Span<const Term>;

// The product x ⌣_i y, where x and y have these degrees. It is the cup product for i = 0. Any other
// i is asked for only mod 2, and of equal degrees, for a Steenrod square.
struct Product {
    std::size_t left, right, i = 0;

    std::size_t degree() const { return left + right - i; }
};

// On a cell, a product of x and y is the sum of coefficient · x(front) · y(back) over its splits.
struct Split {
    Index cell, front, back, coefficient;
};

// A set of cells of one dimension, small enough to stay in the cache.
class Marks {
  public:
    Marks(Index count, bool all) : count_(count), words_(words_for(count), all ? ~Word(0) : 0) {}
    Marks(Index count, Cochain support) : Marks(count, false) {
        for (const Term term : support) mark(term.cell);
    }

    // The number of cells that could be marked.
    Index count() const { return count_; }
    void mark(Index cell) { words_[cell >> 6] |= bit(cell); }
    bool operator()(Index cell) const { return words_[cell >> 6] & bit(cell); }
    bool operator==(const Marks& other) const { return words_ == other.words_; }

  private:
    Index count_;
    Vec<Word> words_;
};

}  // namespace cuppers
