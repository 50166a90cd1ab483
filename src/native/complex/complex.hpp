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
#include "support/later.hpp"
#include "support/sort.hpp"

namespace cuppers {

// A simplex of higher dimension has more faces than an Index can number.
constexpr std::size_t max_dimension = 31;

// One cell less another. Either may be `none`, and two that are equal cancel.
struct Arc {
    Index plus, minus;

    // With p = 0, -1 wraps around.
    template <class Visit>
    void for_each_term(Index p, Visit visit) const {
        if (plus == minus) return;
        if (plus != none) visit(Term{plus, 1});
        if (minus != none) visit(Term{minus, p - 1});
    }
};

// The cells of dimension q.
struct Layer {
    Vec<Index> vertices;  // q + 1 for each simplex; or if q > 0 none, as the faces lead to them
    Vec<Index> faces;     // q + 1 for each simplex if q > 0; the i-th lacks vertex i
    Vec<double> values;
    // In a periodic triangulation, how each edge shifts its head (cech/balls.hpp). Simplices there
    // may share all their vertices, and may have one vertex or face several times.
    Vec<std::int32_t> shifts;
    // A Morse core has no vertices and faces. Its edges have ends, and higher cells boundaries. But
    // the top cells of a grid are known only as the sides of the walls between them.
    Vec<Arc> ends, sides;
    Lists<Term> boundaries;

    Index size() const { return Index(values.size()); }
    // The cells that arrive more than `margin` before `end`.
    Index count_below(double end, double margin = 0) const {
        const auto is_early = [=](double value) { return end - value > margin; };
        return Index(std::partition_point(values.begin(), values.end(), is_early) - values.begin());
    }
};

inline const Layer no_cells{};

struct Complex {
    std::vector<Layer> layers;
    std::shared_ptr<const Fine> fine;  // null if the complex is simplicial
    std::size_t flat = 0;              // if it is part of a triangulation, the dimension of that

    // Layers above the dimension are empty.
    const Layer& operator[](std::size_t q) const {
        return q < layers.size() ? layers[q] : no_cells;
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
    Index vertex(std::size_t q, Index simplex, std::size_t i) const {
        if (layers[q].vertices.empty()) return layers[0].vertices[face_on(q, simplex, bit(i))];
        return layers[q].vertices[simplex * (q + 1) + i];
    }

    // The head of an edge and its tail. Those of a loop are equal.
    Arc ends(Index edge) const {
        return fine ? layers[1].ends[edge] : Arc{face(1, edge, 0), face(1, edge, 1)};
    }

    // Whether the cells of dimension q are walls, each with at most two top cells as its sides.
    bool has_walls(std::size_t q) const {
        return fine ? !(*this)[q].sides.empty() : q + 1 == flat && (*this)[flat].size() > 0;
    }

    Later<Lists<Term>> top_boundaries{};  // for Boundaries
    Later<Vec<Arc>> cage_sides{};         // for cages
};

// The sides, in no order, of `count` walls of a triangulation from `first` on. They are quickly
// found, and so not kept.
Vec<Arc> find_sides(const Complex& complex, Index first, Index count);

// The boundaries of the cells of dimension q > 0, mod p. With p = 0, -1 wraps around. No face of a
// cell has two terms.
class Boundaries {
  public:
    Boundaries(const Complex& complex, std::size_t q, Index p);

    template <class Visit>
    void for_each(Index cell, Visit visit) const {
        if (may_repeat_ && repeats_a_face(cell)) {
            for (const Term term : summed(cell)) visit(term);
        } else if (!complex_.fine) {
            for (std::size_t i = 0; i <= q_; ++i)
                visit(Term{complex_.face(q_, cell, i), i % 2 ? p_ - 1 : 1});
        } else if (q_ == 1) {
            complex_.ends(cell).for_each_term(p_, visit);
        } else {
            for (const Term term : (*listed_)[cell]) visit(term);
        }
    }

  private:
    bool repeats_a_face(Index cell) const {
        bool repeats = false;
        for (std::size_t i = 1; i <= q_; ++i)
            for (std::size_t j = 0; j < i; ++j)
                repeats |= complex_.face(q_, cell, i) == complex_.face(q_, cell, j);
        return repeats;
    }
    Chain summed(Index cell) const;

    const Complex& complex_;
    std::size_t q_;
    Index p_;
    bool may_repeat_;
    const Lists<Term>* listed_;
};

// The complex must outlive it.
std::shared_ptr<const Fine> fine_of(const Complex& complex);

// For a simplicial complex. Moves simplex id_of(order[i]) of layer q to place i.
void reorder(Complex& complex, std::size_t q, const Vec<Item>& order);

// Simplices of equal value keep their order.
void sort_by_value(Complex& complex);

}  // namespace cuppers
