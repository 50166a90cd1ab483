// Numbers the distinct simplices of one dimension in the order in which they are met.
#pragma once

#include <utility>

#include "support/hash_index.hpp"

namespace cuppers {

class SimplexTable {
  public:
    using Simplex = Span<const Index>;  // its vertices, ascending

    explicit SimplexTable(std::size_t width) : width_(width) { vertices.reserve(256 * width); }

    Index size() const { return size_; }
    Simplex operator[](Index simplex) const {
        const Index* row = vertices.data() + simplex * width_;
        return {row, row + width_};
    }

    // The number of the simplex, or `none`.
    Index find(Simplex simplex) const { return numbers_.find(hash(simplex), Is{*this, simplex}); }

    // The number of the simplex, and whether it is new.
    std::pair<Index, bool> insert(Simplex simplex) {
        const auto found = numbers_.insert(hash(simplex), size_, Is{*this, simplex});
        return found.second ? append(simplex) : found;
    }

    // Adds a simplex that is known to be new, and that nobody will look for.
    std::pair<Index, bool> append(Simplex simplex) {
        for (const Index v : simplex) vertices.push_back(v);
        return {std::exchange(size_, to_index(std::size_t(size_) + 1)), true};
    }

    Vec<Index> vertices;

  private:
    // Whether a number is that of the simplex.
    struct Is {
        const SimplexTable& table;
        Simplex simplex;

        bool operator()(Index number) const {
            Index difference = 0;
            for (std::size_t i = 0; i < simplex.size(); ++i)
                difference |= simplex[i] ^ table.vertices[number * simplex.size() + i];
            return difference == 0;
        }
    };

    static Index hash(Simplex simplex) {
        Word code = 0;
        for (const Index v : simplex) code = mixed(code, v);
        return hash_of(code);
    }

    std::size_t width_;
    Index size_ = 0;
    HashIndex numbers_;
};

}  // namespace cuppers
