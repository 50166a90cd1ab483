// The cells of the core through dimension 2, as a presentation of a group: the edges that give
// birth are its letters, and each 2-cell is a word. Massey products of degree 1 are read off these.
//
// Give each edge the value 1 + Σ x_i X_i + Σ a_ij X_i X_j, where the X do not commute, and multiply
// along a word (Magnus). Let tail(x) and head(x) be the sums of x from the start of the word to
// the two ends of a letter's edge, and let ± be the letter's direction. For cocycles x, the result
// has
//
//     on X_i X_j:      δa_ij + Σ ± tail(x_i) x_j,   where the sum is the product x_i ⌣ x_j;
//     on X_i X_j X_k:  Σ ± (tail(x_i) a_jk - (a_ij + tail(x_i) x_j) head(x_k)).
//
// Each a_ij is chosen to cancel the product on every pivot of R. The second sum is then the value
// of the triple (i, j, k). Loops take turns by descending death, and a pair or a triple belongs to
// the turn of its last loop.
#pragma once

#include "complex/complex.hpp"

namespace cuppers {

// The words, and a set of the cells that a turn has touched.
class Presentation {
  public:
    Presentation(const Fine& fine, const Marks& kept)
        : words(fine.words(kept)),
          cells_(Lists<Index>::gather(kept.count(),
                                      [&](auto put) {
                                          for (Index cell = 0; cell < words.size(); ++cell)
                                              for (const Letter letter : words[cell])
                                                  put(letter.edge, cell);
                                      })),
          is_touched_(words.size(), false) {}

    Index edges() const { return Index(cells_.size()); }

    // Starts a turn, in which only the cells before `end` count.
    void start(Index end) {
        for (const Index cell : touched_) is_touched_[cell] = false;
        touched_.clear();
        end_ = end;
    }
    // Touches the cells whose words have this edge.
    void touch(Index edge) {
        for (const Index cell : cells_[edge]) {
            if (cell >= end_) break;
            if (!std::exchange(is_touched_[cell], true)) touched_.push_back(cell);
        }
    }
    const Vec<Index>& touched() const { return touched_; }

    const Lists<Letter> words;

  private:
    Lists<Index> cells_;  // by edge, ascending
    Vec<char> is_touched_;
    Vec<Index> touched_;
    Index end_ = 0;
};

}  // namespace cuppers
