// Goes on with a block whose witnesses leave some balls uncovered.
//
// It is split, and its parts inherit the witnesses and those balls, and look for more witnesses in
// the tree. A small block is tested edge by edge, and an edge that fails is a suspect.
#pragma once

#include "large/leftovers.hpp"

namespace cuppers {

// Two balls, of which a comes wholly before b.
struct Block {
    Index a, b;
};

class Blocks {
  public:
    Blocks(const BallTree& tree, Window window) : tree_(tree), window_(window), leftovers_(tree) {}

    // Returns how many parts it took.
    std::size_t screen(Block whole, const Vec<const double*>& witnesses, Span<const Index> open,
                       Vec<Link>& suspects);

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
    bool prove(Task& task);
    void finish(const Task& task, Vec<Link>& suspects);
    void split(const Task& task);
    bool within(const double* x, const double* y, double length) const;
    bool near_a_witness(const double* x, double length) const;
    double from_ends(const double* x) const;
    template <class Cost>
    bool add_witness(Cost cost);
    bool find_witness(const double* centre, double radius);

    const BallTree& tree_;
    Window window_;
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
