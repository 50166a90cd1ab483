// The cells of a triangulation as it grows, and their neighbours.
//
// Every cell is positively oriented. For one with the outside vertex, that means with any point
// beyond its facet in that vertex's place. Neighbour i of a cell is opposite its vertex i.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "support/vec.hpp"

namespace cuppers::cech {

// A vertex joined to every facet of the convex hull, so that each facet lies between two cells.
constexpr Index outside = none;

// While a ball goes in, the cells in conflict with it are doomed, and those beside them kept.
enum class State : std::uint8_t { untested, kept, doomed, unused };

struct Mesh {
    // Threads take so many new cells at a time.
    static constexpr std::size_t block = 64;

    std::size_t width;
    Vec<Index> links{};  // for each cell, `width` vertices and then as many neighbours
    Vec<State> states{};
    std::atomic<std::size_t> taken{0};  // which may pass the room that there is

    Index size() const { return Index(std::min<std::size_t>(taken, states.size())); }
    Span<const Index> vertices(Index cell) const {
        return {&links[2 * width * cell], &links[2 * width * cell + width]};
    }
    bool is_inner(Index cell) const {
        const Span<const Index> own = vertices(cell);
        return states[cell] != State::unused && !std::count(own.begin(), own.end(), outside);
    }

    // For one thread alone.
    void make_room(std::size_t more) {
        taken = size();
        const std::size_t room = to_index((size() + more + block - 1) / block * block);
        if (room <= states.size()) return;
        links.resize(2 * width * room);
        states.resize(room);
    }
    // Adds a block of cells to `unused`, if there is room.
    bool take(Vec<Index>& unused) {
        const std::size_t first = taken.fetch_add(block);
        if (first >= states.size()) return false;
        for (std::size_t cell = first + block; cell-- > first;) {
            states[cell] = State::unused;
            unused.push_back(Index(cell));
        }
        return true;
    }
};

}  // namespace cuppers::cech
