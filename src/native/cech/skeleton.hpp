// A subcomplex of the Čech complex, grown a dimension at a time with its values.
//
// Each layer is in lexicographic order, so the simplices that extend a given one by a later vertex
// are consecutive. A simplex is kept only if its facets were, and its value is at least theirs.
#pragma once

#include <cstddef>
#include <vector>

#include "cech/balls.hpp"
#include "complex/complex.hpp"
#include "support/points.hpp"

namespace cuppers::cech {

class Skeleton {
  public:
    // Starts with every row as a vertex.
    Skeleton(const Points& cloud, double threshold);

    // Makes the next layer. For each simplex of the last one in turn, `candidates(parent, offer)`
    // calls offer(vertex) with later vertices, ascending, and learns whether the result was kept.
    template <class Candidates>
    void grow(Candidates candidates) {
        const Index parents = top_size();
        open_layer();
        for (Index parent = 0; parent < parents; ++parent) {
            candidates(parent, [&](Index vertex) { return offer(parent, vertex); });
            first_child_.back().push_back(top_size());
            pace_.step(1, parent, parents);
        }
    }

    std::size_t top() const { return layers_.size() - 1; }
    Index top_size() const { return to_index(layers_.back().values.size()); }
    Index last_vertex(std::size_t q, Index simplex) const {
        return layers_[q].vertices[simplex * (q + 1) + q];
    }
    // The end of the run of q-simplices that differ from this one in their last vertex alone.
    Index siblings_end(std::size_t q, Index simplex) const {
        return first_child_[q - 1][layers_[q].faces[simplex * (q + 1) + q] + 1];
    }
    // Sorted by value.
    Complex release() &&;

  private:
    void open_layer();
    bool offer(Index parent, Index vertex);
    // The q-simplex `parent` with one more vertex, or `none`.
    Index child(std::size_t q, Index parent, Index vertex) const;

    const Points& cloud_;
    double threshold_;
    std::vector<Layer> layers_;
    std::vector<Vec<Index>> first_child_;
    Vec<Square> squares_;  // of the edges
    std::vector<Index> vertices_, faces_;
    Circumsphere circumsphere_{0};
    Pace pace_;
};

}  // namespace cuppers::cech
