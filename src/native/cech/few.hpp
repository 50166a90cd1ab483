// Numbers a few items out of many from 0, with no branch to guess and nothing to wipe.
#pragma once

#include <cstdint>

#include "support/vec.hpp"

namespace cuppers::cech {

class Few {
  public:
    static constexpr Index most = 64;

    // Items are below `limit`.
    explicit Few(std::size_t limit) : numbers_(limit, 0) {}

    Index size() const { return size_; }
    Index operator[](Index number) const { return items_[number]; }
    void clear() { size_ = 0; }
    // A new item gets the next number. Once there are `most`, it must be given no more.
    Index number_of(Index item) {
        items_[size_] = item;
        const Index noted = std::min<Index>(numbers_[item], size_);
        const Index number = items_[noted] == item ? noted : size_;
        size_ += number == size_;
        numbers_[item] = std::uint16_t(number);
        return number;
    }

  private:
    Vec<std::uint16_t> numbers_;  // right only where `items_` agrees
    Index items_[most] = {}, size_ = 0;
};

}  // namespace cuppers::cech
