// The weighted Delaunay triangulation of balls, within the flat that their centres span.
//
// The predicates leave no tie, so there is just one, whatever the order of the balls or the number
// of threads. No cell of it is flat, and no ball is lost unless others hide it.
#pragma once

#include <cstddef>
#include <optional>

#include "cech/mesh.hpp"
#include "cech/predicates.hpp"

namespace cuppers::cech {

// The affine hull of some centres, exactly.
struct Flat {
    Axes axes;
    std::vector<Index> corners;  // a simplex that spans it
};

// Nothing if the centres span more than `max_flat` dimensions.
std::optional<Flat> flat_of(const Balls& balls);

// Puts the balls from `first` on in an order that keeps near ones together.
void sort_in_space(Balls& balls, Index first);

class Delaunay {
  public:
    // Starts with the corners of the flat, which is more than a point.
    Delaunay(const Balls& balls, Flat flat);

    // Puts in the balls that have been added since, which are sorted in space. False if there would
    // be more than `budget` cells.
    bool extend(double budget);

    const Mesh& mesh() const { return mesh_; }
    const Axes& axes() const { return flat_.axes; }

  private:
    void insert(Vec<Index> waiting, std::size_t most_shares);
    std::size_t count_cells() const;

    const Balls& balls_;
    Flat flat_;
    Mesh mesh_;
    std::vector<Vec<Index>> unused_;  // by share
    Index done_ = 0;
};

}  // namespace cuppers::cech
