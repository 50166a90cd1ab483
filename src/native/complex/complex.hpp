// A filtered simplicial complex, held as one layer of flat arrays for each dimension.
//
// Once sorted, each layer ascends in value, and no face has a greater value than its coface. That
// is all the order that cohomology needs: a simplex is known by its dimension and its place.
#pragma once

#include <algorithm>
#include <vector>

#include "support/sort.hpp"

namespace cuppers {

// A simplex of higher dimension has more faces than an Index can number.
constexpr std::size_t max_dimension = 31;

// The simplices of dimension q.
struct Layer {
    Vec<Index> vertices;  // q + 1 for each simplex, ascending
    Vec<Index> faces;     // q + 1 for each simplex if q > 0; the i-th lacks vertex i
    Vec<double> values;

    Index size() const { return Index(values.size()); }
    Index count_below(double value) const {
        return Index(std::lower_bound(values.begin(), values.end(), value) - values.begin());
    }
};

struct Complex {
    std::vector<Layer> layers;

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
};

// Moves simplex id_of(order[i]) of layer q to place i.
void reorder(Complex& complex, std::size_t q, const Vec<Item>& order);

// Simplices of equal value keep their order.
void sort_by_value(Complex& complex);

}  // namespace cuppers
