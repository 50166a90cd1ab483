// A filtered complex, held as one layer of flat arrays for each dimension. It is simplicial, or
// else a Morse core: a chain complex mod p of the critical cells of some finer complex.
//
// Once sorted, each layer ascends in value, and no face has a greater value than its coface. That
// is all the order that cohomology needs: a cell is known by its dimension and its place.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "complex/fine.hpp"
#include "support/sort.hpp"

namespace cuppers {

// A simplex of higher dimension has more faces than an Index can number.
constexpr std::size_t max_dimension = 31;

// The cells of dimension q.
struct Layer {
    Vec<Index> vertices;  // q + 1 for each simplex, ascending
    Vec<Index> faces;     // q + 1 for each simplex if q > 0; the i-th lacks vertex i
    Vec<double> values;
    // A Morse core has these if q > 0, in place of vertices and faces. That of an edge is empty, or
    // is one vertex less another.
    Lists<Term> boundaries;

    Index size() const { return Index(values.size()); }
    // The cells that arrive more than `margin` before `end`.
    Index count_below(double end, double margin = 0) const {
        const auto is_early = [=](double value) { return end - value > margin; };
        return Index(std::partition_point(values.begin(), values.end(), is_early) - values.begin());
    }
};

struct Complex {
    std::vector<Layer> layers;
    std::shared_ptr<const Fine> fine;  // null if the complex is simplicial

    // Layers above the dimension are empty.
    const Layer& operator[](std::size_t q) const {
        static const Layer empty;
        return q < layers.size() ? layers[q] : empty;
    }
    Index face(std::size_t q, Index simplex, std::size_t i) const {
        return layers[q].faces[simplex * (q + 1) + i];
    }
    // The face on the vertices whose bits are set in `kept`.
    Index face_on(std::size_t q, Index simplex, Word kept) const {
        for (std::size_t i = q + 1; i-- > 0;)
            if (!(kept & bit(i))) simplex = face(q--, simplex, i);
        return simplex;
    }

    // Calls visit(term) for each term of a cell's boundary, for q > 0. With p = 0, -1 wraps around.
    template <class Visit>
    void for_each_face(std::size_t q, Index cell, Index p, Visit visit) const {
        if (fine) {
            for (const Term term : layers[q].boundaries[cell]) visit(term);
            return;
        }
        for (std::size_t i = 0; i <= q; ++i) visit(Term{face(q, cell, i), i % 2 ? p - 1 : 1});
    }
    // The head of an edge and its tail. Those of a loop are equal, and mean nothing.
    std::pair<Index, Index> ends(Index edge) const {
        if (!fine) return {face(1, edge, 0), face(1, edge, 1)};
        const Cochain boundary = layers[1].boundaries[edge];
        if (boundary.empty()) return {0, 0};
        const bool head_first = boundary[0].coefficient == 1;
        return {boundary[!head_first].cell, boundary[head_first].cell};
    }
};

// The complex must outlive it.
std::shared_ptr<const Fine> fine_of(const Complex& complex);

// For a simplicial complex. Moves simplex id_of(order[i]) of layer q to place i.
void reorder(Complex& complex, std::size_t q, const Vec<Item>& order);

// Simplices of equal value keep their order.
void sort_by_value(Complex& complex);

}  // namespace cuppers
