// Screens the edges of one window of lengths after another, for the few that must be matched.
//
// An edge belongs to the end about which the cloud is denser. From there most edges lie in a
// shadow, and are dismissed by the ball. Those to near points are tested in its star. The rest go
// to Blocks, with all others between the same two cells: balls that are small beside the edges'
// lengths. A point sleeps until the length at which something is next in view, which is mostly
// never. A cell is busy if so many of its points are awake that it is quicker to screen all of its
// blocks than to look from each point.
#pragma once

#include "rips/blocks.hpp"

namespace cuppers {

class LuneScreen {
  public:
    // With `cones`, a lune that is connected but no cone is a suspect too.
    LuneScreen(const BallTree& tree, bool cones);

    // In order of arrival, the window's edges whose lunes are not known to be empty, connected or
    // cones. The window ends earlier if they would be many more than `most`. This is a
    // `share` of the job's work that is left.
    Vec<Link> find_suspects(Window& window, std::size_t most, double share);
    // No suspect after the last window is shorter.
    double next_length() const;

  private:
    class Lookout;

    bool has_few_near(Index cell, Window window, std::size_t most) const;

    const BallTree& tree_;
    bool cones_;
    Vec<double> spacings_;  // about each point
    Vec<double> widest_;    // the greatest of those in each ball
    Vec<double> radii_;     // of each ball, about its hub
    Vec<double> waking_;    // for each point
    Vec<Link> later_;       // the suspects found so far beyond the last window, in order
};

}  // namespace cuppers
