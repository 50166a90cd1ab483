#include "cubical/arcs.hpp"

#include <array>
#include <atomic>

#include "complex/fine.hpp"

namespace cuppers::cubical {
namespace {

// The critical cell at the end of the path from each place. Workers share what they have found.
class Basins {
  public:
    Basins(const Morse& morse, Way way)
        : morse_(morse),
          way_(way),
          axes_(way == Way::down ? 0 : morse.grid.all),
          found_(morse.grid.places) {
        in_stretches(found_.size(), [&](std::size_t first, std::size_t last) {
            std::uninitialized_value_construct(found_.data() + first, found_.data() + last);
        });
        const Cells& cells = morse.cells[count_bits(axes_)];
        in_stretches(cells.cubes.size(), [&](std::size_t first, std::size_t last) {
            for (std::size_t i = first; i < last; ++i)
                remember(cells.cubes[i].corner, cells.cell[i]);
        });
        for (unsigned axis = 0; axis < morse.grid.dimension; ++axis) {
            const std::ptrdiff_t stride = morse.grid.stride[axis];
            if (morse.grid.periodic & only(axis)) continue;
            for (const Move move : {Move{axis, false}, Move{axis, true}})
                leaps_[Fate::code_of(move)] = is_forwards(move) ? stride : -stride;
        }
    }

    // Takes the first steps from each place, since most paths are too short to be worth
    // remembering. They go side by side and with no branch, so that no step waits for the last.
    void advance(Vec<Index>& places) const {
        Vec<Index> moving = first_cells(to_index(places.size()));
        for (int round = 0; round < 16; ++round) {
            std::size_t count = 0;
            for (const Index path : moving) {
                places[path] = leap(leap(places[path]));
                moving[count] = path;
                count += leap(places[path]) != places[path];
            }
            moving.resize(count);
        }
    }

    // `none` if the path leaves the complex. `path` is scratch.
    Index end_of(Index place, Vec<Index>& path, Pace& pace) {
        Index cell = none;
        for (; !fate(place).absent(); pace.step()) {
            if (const Index known = found_[place].load(std::memory_order_relaxed)) {
                cell = known == none ? none : known - 1;
                break;
            }
            path.push_back(place);
            const Move move = fate(place).move();
            place = is_forwards(move) ? morse_.grid.next(place, move.axis)
                                      : morse_.grid.previous(place, move.axis);
        }
        for (const Index passed : path) remember(passed, cell);
        path.clear();
        return cell;
    }

  private:
    Fate fate(Index place) const { return morse_.pairing[{place, axes_}]; }
    Index leap(Index place) const { return Index(place + leaps_[fate(place).code]); }
    bool is_forwards(Move move) const { return move.upper == (way_ == Way::up); }
    void remember(Index place, Index cell) {
        found_[place].store(cell == none ? none : cell + 1, std::memory_order_relaxed);
    }

    const Morse& morse_;
    Way way_;
    Axes axes_;
    Vec<std::atomic<Index>> found_;            // one more than the cell, or 0 while it is not known
    std::array<std::ptrdiff_t, 256> leaps_{};  // by fate: the step, where it cannot wrap around
};

}  // namespace

Vec<Arc> arcs_of(const Morse& morse, Way way) {
    Basins basins(morse, way);
    const Cells& cells = morse.cells[way == Way::down ? 1 : morse.grid.dimension - 1];
    const std::size_t count = cells.cubes.size();
    const std::size_t tasks = 1 + std::max<std::size_t>(count / 8192, morse.grid.places / 65536);
    Vec<Arc> arcs(count);
    parallel_for(tasks, workers_for(morse.grid.places), [&](std::size_t task, int) {
        const std::size_t first = count * task / tasks, last = count * (task + 1) / tasks;
        Vec<Index> places(2 * (last - first)), path;
        for (std::size_t k = first; k < last; ++k)
            morse.grid.for_each_neighbour(cells.cubes[k], way, [&](Cube side, bool negative) {
                places[2 * (k - first) + negative] = side.corner;
            });
        basins.advance(places);
        Pace pace;
        for (Index& place : places) place = basins.end_of(place, path, pace);
        for (std::size_t k = first; k < last; ++k)
            arcs[cells.cell[k]] = {places[2 * (k - first)], places[2 * (k - first) + 1]};
    });
    return arcs;
}

}  // namespace cuppers::cubical
