// Finds the number of a key, by open addressing. The caller keeps the keys, under their numbers.
//
// Each call takes the key's code, from `hash_of`, and is_key(number), which tells whether that
// number is the key's.
#pragma once

#include <algorithm>
#include <utility>

#include "support/compiler.hpp"
#include "support/vec.hpp"

namespace cuppers {

inline Index hash_of(Word key) { return Index(key * 0x9e3779b97f4a7c15u >> 32); }

// Folds one more part of a long key into a word, which starts as 0.
inline Word mixed(Word so_far, Word part) {
    const Word spread = (so_far + part + 1) * 0x9e3779b97f4a7c15u;
    return spread ^ spread >> 29;
}

class HashIndex {
  public:
    HashIndex() { clear(); }

    // `none` if the key has no number.
    template <class IsKey>
    Index find(Index code, IsKey is_key) const {
        return slots_[probe(code, is_key)].number;
    }

    // The key's number, and whether it is new. A new key gets the number that is offered.
    template <class IsKey>
    std::pair<Index, bool> insert(Index code, Index offered, IsKey is_key) {
        Slot& slot = slots_[probe(code, is_key)];
        if (slot.number != none) return {slot.number, false};
        slot = {code, offered};
        if (2 * ++count_ > slots_.size()) grow();
        return {offered, true};
    }

    // It keeps room for as many keys again, and so takes no longer than they took to insert.
    void clear() {
        slots_.assign(std::size_t(1) << std::max(6u, bit_width(2 * count_)), vacant);
        count_ = 0;
    }

  private:
    struct Slot {
        Index code, number;
    };
    static constexpr Slot vacant{0, none};

    template <class IsKey>
    std::size_t probe(Index code, IsKey is_key) const {
        for (std::size_t at = code;; ++at) {
            const Slot slot = slots_[at &= slots_.size() - 1];
            if (slot.number == none || (slot.code == code && is_key(slot.number))) return at;
        }
    }

    CUPPERS_NOINLINE void grow() {
        Vec<Slot> old(slots_.size() * (slots_.size() < (1 << 18) ? 4 : 2), vacant);
        old.swap(slots_);
        Pace pace;
        for (const Slot slot : old) {
            if (slot.number != none) slots_[probe(slot.code, [](Index) { return false; })] = slot;
            pace.step();
        }
    }

    Vec<Slot> slots_;
    std::size_t count_ = 0;
};

}  // namespace cuppers
