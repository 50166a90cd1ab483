// Many random trials over Z/2 at once, a bit for each.
#pragma once

#include <array>
#include <random>

#include "cohomology/column.hpp"

namespace cuppers {

template <std::size_t Words>
struct Lanes {
    std::array<Word, Words> words;

    static Lanes drawn(std::mt19937_64& random) {
        Lanes lanes;
        for (Word& word : lanes.words) word = random();
        return lanes;
    }
    static Lanes all() {
        Lanes lanes;
        lanes.words.fill(~Word(0));
        return lanes;
    }
    bool any() const {
        Word bits = 0;
        for (const Word word : words) bits |= word;
        return bits != 0;
    }
    Lanes& operator^=(const Lanes& other) {
        for (std::size_t i = 0; i < Words; ++i) words[i] ^= other.words[i];
        return *this;
    }
    friend Lanes operator^(Lanes a, const Lanes& b) { return a ^= b; }
    friend Lanes operator&(Lanes a, const Lanes& b) {
        for (std::size_t i = 0; i < Words; ++i) a.words[i] &= b.words[i];
        return a;
    }
};

// A column for each trial.
template <class Value>
class LaneColumn {
  public:
    explicit LaneColumn(std::size_t size) : values_(size, Value{}), held_(size) {}

    void add(Index row, const Value& value) {
        values_[row] ^= value;
        held_.touch(row >> 6) |= bit(row);
    }

    // Empties it, calling take(row, value) in order for each that is not 0. That may add to later
    // rows.
    template <class Take>
    void drain(Take take) {
        for (Index row; (row = held_.first()) != none; pace_.step(4)) {
            held_.word(row >> 6) ^= bit(row);
            if (const Value value = std::exchange(values_[row], Value{}); value.any())
                take(row, value);
        }
    }

  private:
    Vec<Value> values_;
    BitTree held_;
    Pace pace_;
};

}  // namespace cuppers
