// Pairs nearly every cube of a grid with a face or a coface of the same value.
//
// Entries are ordered by value and then by index, and the star of an entry is the set of cubes
// that arrive with it (Robins, Wood and Sheppard). In each star, the cubes that are still free pair
// up across one side of one axis after another. No path along such pairs closes, and a star that is
// a cone leaves no critical cube. The rule has no branch, so a row of entries follows it at once.
#pragma once

#include "cubical/grid.hpp"

namespace cuppers::cubical {

// What became of a cube.
struct Fate {
    static constexpr std::uint8_t absent_code = 0, critical_code = 255;

    static std::uint8_t code_of(Move move) { return std::uint8_t(2 + 2 * move.axis + move.upper); }

    bool absent() const { return code == absent_code; }
    bool critical() const { return code == critical_code; }
    // If it is neither: the move to its partner.
    Move move() const { return {unsigned(code / 2 - 1), code % 2 == 1}; }

    std::uint8_t code;
};

// The critical cubes of one dimension, with their values. Those that are near in the grid tend to
// be near in the list, whose order does not depend on the threads.
struct Critical {
    Vec<Cube> cubes;
    Vec<double> values;
};

class Pairing {
  public:
    // Lists the critical cubes of each dimension that `critical` has room for.
    Pairing(const Grid& grid, std::vector<Critical>& critical);

    Fate operator[](Cube cube) const { return {codes_[cube.axes * places_ + cube.corner]}; }

  private:
    std::size_t places_;
    Vec<std::uint8_t> codes_;
};

}  // namespace cuppers::cubical
