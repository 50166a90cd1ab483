// A linear congruential generator: the same numbers on every platform, so the same results.
#pragma once

#include <cstddef>
#include <cstdint>

namespace cuppers {

// Spreads consecutive numbers evenly over 32 bits, by steps of the golden ratio.
inline std::uint32_t scramble(std::uint32_t i) { return i * 2654435761u; }

class Dice {
  public:
    // `count` is at most 2³².
    std::size_t below(std::size_t count) {
        state_ = state_ * 6364136223846793005u + 1442695040888963407u;
        return std::size_t(((state_ >> 32) * count) >> 32);
    }

  private:
    std::uint64_t state_ = 1;
};

}  // namespace cuppers
