// Pushes one chain down the pairs, or one cochain up them, in time that grows only with the cubes
// that it meets.
//
// Going down it finds the chain homotopy h: z - ∂h(z) has no term on a cube that leads on. Going up
// it is the same with δ. Each cube is passed once, after all of those that lead to it.
#pragma once

#include <cmath>

#include "cubical/morse.hpp"
#include "support/hash_index.hpp"

namespace cuppers::cubical {

struct CubeTerm {
    Cube cube;
    Index coefficient;
};

class Sweep {
  public:
    // Cubes whose values are not below `end` are left out.
    Sweep(const Morse& morse, Way way, double end = INFINITY)
        : morse_(morse), way_(way), end_(end) {}

    // Adds a term to z.
    void add(Cube cube, Index coefficient);
    // Finds what follows, and sets z to 0.
    void run();

    Vec<CubeTerm> homotopy;  // h(z)
    Vec<CubeTerm> critical;  // the terms of z - ∂h(z) on critical cubes

    // The chain c - h(∂c) of the grid that a chain c of critical cubes stands for, or going up the
    // cochain. It lasts until the next call.
    const Vec<CubeTerm>& complete(Span<const CubeTerm> chain);

  private:
    struct Node {
        Cube cube;
        Index coefficient = 0;
        Index waiting = 0;  // the links to it that have not been passed
    };

    // `none` for a cube on which a term has no effect.
    Index node_of(Cube cube);

    const Morse& morse_;
    Way way_;
    double end_;
    HashIndex index_;  // of nodes
    Vec<Node> nodes_;
    Lists<Index> links_;  // to twice a node, plus 1 if the sign is negative
    Vec<Index> ready_;
    Pace pace_;
};

}  // namespace cuppers::cubical
