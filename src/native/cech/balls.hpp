// The radii of smallest enclosing balls, from the squared lengths of edges.
//
// A simplex's ball is that of one of its facets, unless the centre of its circumsphere is inside
// it. Radii are worked out to some 30 digits and rounded once, so equal balls get equal values
// whichever points they rest on. Thin simplices lose nothing: the square of a radius passes that
// of a facet by the squared distance from the centre to that facet, and that is small in them.
#pragma once

#include <cstddef>

#include "cech/twofold.hpp"
#include "support/points.hpp"

namespace cuppers::cech {

// A squared length, value × 4^exponent, which neither overflows nor underflows.
struct Square {
    Twofold value;
    int exponent;
};

Square squared_distance(const Points& cloud, Index a, Index b);

// Half the length.
double edge_radius(Square edge);

class Circumsphere {
  public:
    // Makes room for the edges of a simplex of this dimension.
    explicit Circumsphere(std::size_t dimension);

    // For the caller to fill, for all vertices i > j.
    Square& edge(std::size_t i, std::size_t j) { return edges_[i * (i - 1) / 2 + j]; }
    // The radius if the centre is inside the simplex, and otherwise 0.
    double radius_if_central();

  private:
    std::size_t dimension_;
    Vec<Square> edges_;
    Vec<Twofold> gram_, lower_, weights_;
};

}  // namespace cuppers::cech
