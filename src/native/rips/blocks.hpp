// Screens a block: all the edges between two balls at once.
//
// Its witnesses lie in every one of its lunes, and are connected there. If every ball that may meet
// one of those lunes is adjacent to a witness, the lunes are all connected; and if one witness is
// enough, they are cones. Otherwise the block is split, and its parts inherit the witnesses and the
// balls that are left. A small block is tested edge by edge, and an edge that fails is a suspect.
#pragma once

#include "rips/leftovers.hpp"

namespace cuppers {

// Two balls with no point in common.
struct Block {
    Index a, b;
};

class Blocks {
  public:
    // With `cones`, a lune that is connected but no cone is a suspect too.
    Blocks(const BallTree& tree, Window window, bool cones)
        : tree_(tree), window_(window), cones_(cones), leftovers_(tree) {}

    void screen(Block whole, Vec<Link>& suspects);

  private:
    // The lengths of the block's edges that are in the window lie strictly between these.
    struct Bounds {
        double low, high;
    };
    // A block inherits so many witnesses, and the balls open_[first … last - 1] that they leave.
    struct Task {
        Block block;
        std::size_t first, last, witnesses;
    };

    void turn_to(const Task& task);
    bool prove_cones();
    bool prove_connected(Task& task);
    void finish(const Task& task, Vec<Link>& suspects);
    void split(const Task& task);
    bool may_meet(const double* x, double radius) const;
    bool near_a_witness(const double* x, double length) const;
    double from_ends(const double* x) const;
    template <class Cost>
    bool add_witness(Cost cost, double tolerance = 0.1);
    bool find_witness(const double* centre, double radius);

    const BallTree& tree_;
    Window window_;
    bool cones_;
    Leftovers leftovers_;
    Vec<Task> waiting_;
    Vec<const double*> witnesses_;
    Vec<Index> open_, todo_;
    Pace pace_;
    // Of the block at hand.
    const double *a_ = nullptr, *b_ = nullptr;
    double a_radius_ = 0, b_radius_ = 0;
    Bounds lengths_{};
};

}  // namespace cuppers
