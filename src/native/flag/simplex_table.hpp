// Numbers the distinct simplices of one dimension in the order in which they are met.
#pragma once

#include <utility>

#include "support/cpu.hpp"
#include "support/vec.hpp"

namespace cuppers {

class SimplexTable {
  public:
    explicit SimplexTable(std::size_t width) : width_(width), slots_(512, Slot{0, none}) {
        vertices.reserve(256 * width);
    }

    Index size() const { return size_; }
    Span<const Index> operator[](Index simplex) const {
        const Index* row = vertices.data() + simplex * width_;
        return {row, row + width_};
    }

    // The number of the simplex, or `none`.
    Index find(const Index* simplex) const { return slots_[probe(simplex, hash(simplex))].number; }

    // The number of the simplex, and whether it is new.
    std::pair<Index, bool> insert(const Index* simplex) {
        const Index code = hash(simplex);
        Slot& slot = slots_[probe(simplex, code)];
        if (slot.number != none) return {slot.number, false};
        slot = {code, size_};
        if ((std::size_t(size_) + 1) * 2 > slots_.size()) rehash();
        return append(simplex);
    }

    // Adds a simplex that is known to be new, and that nobody will look for.
    std::pair<Index, bool> append(const Index* simplex) {
        for (std::size_t i = 0; i < width_; ++i) vertices.push_back(simplex[i]);
        return {std::exchange(size_, to_index(std::size_t(size_) + 1)), true};
    }

    Vec<Index> vertices;

  private:
    struct Slot {
        Index code, number;
    };

    Index hash(const Index* simplex) const {
        Word code = 0;
        for (std::size_t i = 0; i < width_; ++i) {
            code = (code + simplex[i] + 1) * 0x9e3779b97f4a7c15u;
            code ^= code >> 29;
        }
        return Index(code * 0x9e3779b97f4a7c15u >> 32);
    }

    std::size_t probe(const Index* simplex, Index code) const {
        for (std::size_t at = code;; ++at) {
            const Slot slot = slots_[at &= slots_.size() - 1];
            if (slot.number == none) return at;
            if (slot.code != code) continue;
            Index difference = 0;
            for (std::size_t i = 0; i < width_; ++i)
                difference |= simplex[i] ^ (*this)[slot.number][i];
            if (difference == 0) return at;
        }
    }

    void rehash() {
        Vec<Slot> larger(slots_.size() * (slots_.size() < (1 << 18) ? 4 : 2), Slot{0, none});
        Pace pace;
        for (const Slot slot : slots_) {
            if (slot.number == none) continue;
            std::size_t at = slot.code;
            while (larger[at &= larger.size() - 1].number != none) ++at;
            larger[at] = slot;
            pace.step();
        }
        slots_.swap(larger);
    }

    std::size_t width_;
    Index size_ = 0;
    Vec<Slot> slots_;
};

}  // namespace cuppers
