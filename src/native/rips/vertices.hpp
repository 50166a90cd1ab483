// A simplex as a few ascending vertices, held in place.
#pragma once

#include <algorithm>
#include <array>

#include "complex/complex.hpp"

namespace cuppers {

class Vertices {
  public:
    Vertices() = default;
    explicit Vertices(Span<const Index> from) : size_(from.size()) {
        for (std::size_t i = 0; i < size_; ++i) items_[i] = from[i];
    }
    Vertices(const Vertices& other) : Vertices(other.span()) {}
    Vertices& operator=(const Vertices&) = delete;

    std::size_t size() const { return size_; }
    const Index* begin() const { return items_.data(); }
    const Index* end() const { return begin() + size_; }
    Span<const Index> span() const { return {begin(), end()}; }
    Index operator[](std::size_t i) const { return items_[i]; }
    std::size_t find(Index v) const { return std::size_t(std::find(begin(), end(), v) - begin()); }
    bool has(Index v) const { return find(v) < size_; }

    void clear() { size_ = 0; }
    // Keeps the vertices ascending, and returns the place of the new one.
    std::size_t insert(Index v) {
        std::size_t place = size_++;
        for (; place > 0 && items_[place - 1] > v; --place) items_[place] = items_[place - 1];
        items_[place] = v;
        return place;
    }
    void erase(Index v) {
        std::size_t kept = 0;
        for (std::size_t i = 0; i < size_; ++i) {
            items_[kept] = items_[i];
            kept += items_[i] != v;
        }
        size_ = kept;
    }
    Vertices without(std::size_t place) const {
        Vertices face;
        face.size_ = size_ - 1;
        for (std::size_t i = 0; i < face.size_; ++i) face.items_[i] = items_[i + (i >= place)];
        return face;
    }

  private:
    std::array<Index, max_dimension + 2> items_;
    std::size_t size_ = 0;
};

}  // namespace cuppers
