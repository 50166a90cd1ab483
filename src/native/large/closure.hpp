// The core as it grows: critical simplices, closed under faces and partners.
//
// An edge whose lune is not empty is matched with the triangle on its lune's centre, whose other
// sides are earlier. Only the edges that a critical triangle needs are ever asked for it.
#pragma once

#include "complex/complex.hpp"
#include "flag/simplex_table.hpp"
#include "large/ball_tree.hpp"
#include "large/loops.hpp"

namespace cuppers {

// A triangle, as its last edge and a member of that edge's lune.
struct Cone {
    Link edge;
    Index apex;
};

class Closure {
  public:
    // `critical` are the edges with empty lunes, in order of arrival.
    Closure(const BallTree& tree, Vec<Link> critical);

    // The lengths, ascending, of those that close a loop.
    const Vec<double>& births() const { return births_; }
    // How many of those loops are filled.
    std::size_t filled() const { return loops_.filled(); }

    // Takes in critical triangles, in order of arrival, and whatever they need.
    void take(const Vec<Cone>& triangles);

    // On the input's rows. A repeated point hangs from its first row by an edge of length 0.
    Complex core() &&;

  private:
    // The numbers of its edge uv, and of those from u and from v to its apex.
    struct Triangle {
        Index edge, from_u, from_v, apex;
    };

    Index need(Index u, Index v);
    Triangle add_triangle(Index edge, Index apex);
    std::array<Loops::Term, 3> boundary(const Triangle& triangle) const;

    const BallTree& tree_;
    SimplexTable numbers_{2};
    Vec<Link> edges_;
    Vec<Triangle> triangles_;
    Vec<double> births_;
    Loops loops_;
};

}  // namespace cuppers
