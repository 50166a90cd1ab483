// The minima, maxima and saddles of a flat image, and the way down and up from each entry.
//
// Entries are ordered by value and then by place, and the padding comes last of all. Top cells that
// have arrived touch at their corners too, and those yet to arrive only along their sides. For
// vertices it is the other way round. The way that has the corners is called wide.
#pragma once

#include <array>

#include "cubical/grid.hpp"
#include "support/cpu.hpp"

namespace cuppers::cubical {

// A set of places, numbered in their order.
class Places {
  public:
    explicit Places(std::size_t words) : words_(words), before_(words + 1) {}

    // Each word must be set, and then they must be counted.
    void set(std::size_t word, Word bits) { words_[word] = bits; }
    void count() {
        before_[0] = 0;
        for (std::size_t i = 0; i < words_.size(); ++i)
            before_[i + 1] = before_[i] + count_bits(words_[i]);
    }

    Index size() const { return before_.back(); }
    Index rank(Index place) const {
        return before_[place >> 6] + count_bits(words_[place >> 6] & (bit(place) - 1));
    }
    template <class Visit>
    void for_each(Visit visit) const {
        Pace pace;
        for (std::size_t i = 0; i < words_.size(); ++i, pace.step(4))
            for (Word bits = words_[i]; bits; bits &= bits - 1)
                visit(Index(64 * i + lowest_bit(bits)));
    }

  private:
    Vec<Word> words_;
    Vec<Index> before_;
};

// Around a saddle, runs of earlier neighbours take turns with runs of later ones. One with k runs
// of each is listed k - 1 times, and each time joins its first run to another.
struct Saddle {
    double value;
    Index place;
    std::uint8_t gaps[2];  // each is a side after which a wide run starts
};

class Relief {
  public:
    // The neighbours of an entry that lie the wide way from it. Bits 0 to 3 are its sides, in the
    // order left, above, right and below, and bit 4 + i is the corner after side i.
    using View = std::uint8_t;

    explicit Relief(const Grid& flat);

    const View* views() const { return views_.data(); }
    // For each view, what to add to a place to go this way. It is 0 at an extremum.
    std::array<Index, 256> steps(Way way) const;
    // Going up, they include the padding, and any places that fill the last word.
    const Places& extrema(Way way) const { return is_wide(way) ? wide_ends_ : narrow_ends_; }
    Vec<Saddle> saddles() const;

    // A neighbour that lies this way, in the first or the second of the runs that a saddle joins.
    Index beside(const Saddle& saddle, bool second, Way way) const {
        const unsigned gap = saddle.gaps[second];
        if (!is_wide(way)) return saddle.place + offsets_[gap];
        const unsigned has_corner = views_[saddle.place] >> (4 + gap) & 1;
        return saddle.place + offsets_[4 * has_corner + (gap + 1 - has_corner) % 4];
    }

    template <class Visit>
    void for_each_padding(Visit visit) const {
        const Index line = grid.stride[0];
        for (Index place = 0; place < line; ++place) {
            visit(place);
            visit(grid.places - 1 - place);
        }
        for (Index start = line; start < grid.places - line; start += line) {
            visit(start);
            visit(start + line - 1);
        }
    }

    const Grid& grid;

  private:
    bool is_wide(Way way) const { return (way == Way::down) == grid.top; }
    void classify(std::size_t word, const View* ahead);

    std::array<Index, 8> offsets_;  // by the bits of a view; those that are negative wrap around
    Vec<View> views_;               // in whole words of places
    Places wide_ends_, narrow_ends_, saddles_;
};

}  // namespace cuppers::cubical
