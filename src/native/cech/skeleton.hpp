// A subcomplex of the Čech complex, grown a dimension at a time with its values.
//
// Each layer is in lexicographic order, so the children of a simplex, which extend it by a later
// corner, are consecutive. A simplex's value is at least those of its facets.
#pragma once

#include <cstddef>
#include <vector>

#include "cech/balls.hpp"
#include "cech/radius.hpp"
#include "complex/complex.hpp"

namespace cuppers::cech {

// A vertex and a shift, ordered in that way. The first corner of a simplex has the shift 0.
using Corner = std::int64_t;
inline Corner make_corner(Index vertex, Shift shift) { return (Corner(vertex) << 31) + shift; }
inline Index vertex_of(Corner corner) { return Index((corner + (1 << 30)) >> 31); }
inline Shift shift_of(Corner corner) { return Shift(corner - make_corner(vertex_of(corner), 0)); }

class Skeleton {
  public:
    // Starts with every ball as a vertex. If there is a `box`, corners have no shifts: each edge
    // joins nearest images in it, and the threshold keeps those shorter than half of it.
    Skeleton(const Balls& balls, const Lattice& lattice, std::vector<double> box, double threshold);

    // Makes the next layer from the last corners of the children of each simplex, whose facets must
    // all be there.
    void add_layer(Lists<Corner> children);

    // Makes the next layer of those simplices whose facets are there, and which the threshold
    // keeps. For each simplex of the last one in turn, `candidates(parent, offer)` calls
    // offer(vertex) with later vertices, ascending.
    template <class Candidates>
    void grow(Candidates candidates) {
        const Index parents = top_size();
        open_layer({});
        Vec<Twofold> step(balls_.dimension);
        Pace pace;
        for (Index parent = 0; parent < parents; ++parent) {
            candidates(parent, [&](Index vertex) {
                offer(parent, vertex, step);
                pace.step(top() == 1 ? balls_.dimension : top() * top());
            });
            children_.back().close();
            pace.step(1, parent, parents);
        }
        resize_top(children_.back().items.size());
    }

    std::size_t top() const { return complex_.layers.size() - 1; }
    Index top_size() const { return complex_.layers.back().size(); }
    // Of a simplex of dimension q > 0.
    Index last_vertex(std::size_t q, Index simplex) const {
        return vertex_of(children_[q - 1].items[simplex]);
    }
    // The end of the run of q-simplices that differ from this one in their last vertex alone.
    Index siblings_end(std::size_t q, Index simplex) const {
        return children_[q - 1].start[complex_.face(q, simplex, q) + 1];
    }
    // Sorted by value, and cut off at the threshold. Its vertices are the rows of the balls.
    Complex release() &&;

  private:
    void open_layer(Lists<Corner> children);
    void resize_top(std::size_t size);
    void offer(Index parent, Index vertex, Vec<Twofold>& step);
    // Fills in the faces and the value of a simplex of the top layer, or says that a facet is
    // missing. `Dimension` is that of the simplex, or 0 for any above 1.
    template <std::size_t Dimension>
    bool measure(Index simplex, Index parent, Corner last, Vec<Twofold>& step);
    bool measure_any(Index simplex, Index parent, Corner last, Vec<Twofold>& step);
    Square measure_edge(Index tail, Corner head, Vec<Twofold>& step) const;
    // The q-simplex `parent` with one more corner, or `none`.
    Index child(std::size_t q, Index parent, Corner last) const;

    const Balls& balls_;
    const Lattice& lattice_;
    Points centres_;
    double threshold_;
    Complex complex_;
    std::vector<Lists<Corner>> children_;  // of the simplices of each dimension
    Vec<Square> squares_;                  // of the edges
};

}  // namespace cuppers::cech
