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

// The lengths of a block's edges that are in a window lie strictly between these.
Window lengths_of(const BallTree& tree, Block block, Window window);

class Blocks {
  public:
    // With `cones`, a lune that is connected but no cone is a suspect too.
    Blocks(const BallTree& tree, bool cones) : tree_(tree), cones_(cones), leftovers_(tree) {}

    // Those of its edges that are in the window.
    void screen(Block whole, Window window, Vec<Link>& suspects);
    // The same, where these witnesses have left these balls open.
    void go_on(Block whole, Window window, const Vec<const double*>& witnesses,
               const Vec<Index>& open, Vec<Link>& suspects);

  private:
    // A block inherits so many witnesses, and the balls open_[first … last - 1] that they leave.
    struct Task {
        Block block;
        std::size_t first, last, witnesses;
    };

    void work(Task whole, bool is_tried, Vec<Link>& suspects);
    void turn_to(const Task& task);
    bool prove_cones();
    bool prove_connected(Task& task);
    void finish(const Task& task, Vec<Link>& suspects);
    void split(const Task& task);
    bool may_meet(const double* x, double radius) const;
    bool is_covered(const Ball& ball, const double* const* witnesses, std::size_t count) const;
    bool is_in_spindles(const double* x) const;
    bool near_a_witness(const double* x, double length) const;
    double from_ends(const double* x) const;
    double off_centre(const double* x) const;
    template <class Cost>
    bool add_witness(Cost cost, double tolerance);
    bool find_witness(const double* centre, double radius);

    const BallTree& tree_;
    Window window_{};
    bool cones_;
    Leftovers leftovers_;
    Vec<Task> waiting_;
    Vec<const double*> witnesses_;
    Vec<Index> open_, todo_;
    Pace pace_;
    // Of the block at hand.
    const double *a_ = nullptr, *b_ = nullptr;
    double a_radius_ = 0, b_radius_ = 0, apart_ = 0;
    Window lengths_{};
};

}  // namespace cuppers
