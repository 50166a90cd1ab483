// Repeated points are merged before any edge is made. A copy arrives with its original and has the
// same neighbours, so every K_t collapses onto the complex of the originals.
#pragma once

#include "rips/extension.hpp"
#include "rips/graph.hpp"

namespace cuppers {

// Holds some rows of an input, which ascend, for as long as the view of them is wanted.
class Subset {
  public:
    Points of(const Points& points, const Vec<Index>& rows);
    Distances of(const Distances& matrix, const Vec<Index>& rows);

  private:
    Vec<double> data_, values_;
};

class Repeats {
  public:
    Repeats() = default;  // none
    explicit Repeats(const Points& points);
    explicit Repeats(const Distances& matrix);

    bool any() const { return !originals_.empty(); }
    // The input without its copies, which holds while this does. There must be some.
    template <class Input>
    Input merged(const Input& input) {
        return kept_.of(input, originals_);
    }

    // From the row of each of some vertices among the originals to its row in the input. The copies
    // of those vertices follow them. Both lists are empty where each vertex is its own row.
    Vec<Index> rows(const Vec<Index>& among_originals) const;

    // Rows of the vertices of a simplex, numbered as by `rows`, and its coefficient. A vertex
    // stands for each of its copies, and so the vertices need not ascend.
    Vec<Index> spread(const Extension& cocycle, const Vec<Index>& rows) const;

  private:
    void keep(Vec<Index> firsts);

    Vec<Index> firsts_;     // for each row, the first that is the same
    Vec<Index> originals_;  // those first rows
    Subset kept_;
};

}  // namespace cuppers
