#include "cubical/pairing.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "support/cpu.hpp"

namespace cuppers::cubical {
namespace {

using Byte = std::uint8_t;

// A cube in the star of an entry is free until it is paired, and critical if it never is.
constexpr Byte unpaired = Fate::critical_code;

Byte mask(bool condition) { return condition ? unpaired : Fate::absent_code; }

// One of the 3^d cubes that touch an entry. It lies towards one of the entry's neighbours.
struct Offset {
    Axes before = 0, after = 0;  // the axes along which that neighbour lies to either side
    std::ptrdiff_t neighbour = 0, corner = 0;  // from the entry's place
    Axes axes = 0;
    unsigned leading = 0;  // the axis that decides which of the two has the lower index
};

// The digits of an offset's number, in base 3, are 1 for `before` and 2 for `after`.
class Stencil {
  public:
    explicit Stencil(const Grid& grid) : offsets(1) {
        for (unsigned axis = 0; axis < grid.dimension; ++axis) {
            if ((grid.periodic & only(axis)) && grid.length[axis] == 1) loops |= only(axis);
            const std::ptrdiff_t stride = grid.stride[axis];
            const std::size_t count = offsets.size();
            digit.push_back(count);
            reach += grid.stride[axis];
            for (const bool after : {false, true})
                for (std::size_t o = 0; o < count; ++o) {
                    Offset offset = offsets[o];
                    (after ? offset.after : offset.before) |= only(axis);
                    offset.neighbour += after ? stride : -stride;
                    if (after == grid.top) offset.corner += after ? stride : -stride;
                    offsets.push_back(offset);
                }
        }
        for (Offset& offset : offsets) {
            const Axes moved = offset.before | offset.after;
            offset.axes = grid.top ? grid.all ^ moved : moved;
            if (moved) offset.leading = lowest_bit(moved & ~loops ? moved & ~loops : moved);
        }
    }

    Vec<Offset> offsets;
    std::vector<std::size_t> digit;
    std::size_t reach = 0;  // of the farthest neighbour
    // Periodic axes of length 1. Both faces along one are the same cube, so nothing pairs across
    // it.
    Axes loops = 0;
};

// The stars of a run of consecutive places: a row of codes for each offset.
class Stars {
  public:
    Stars(const Grid& grid, const Stencil& stencil)
        : width(std::clamp<std::size_t>(24576 / stencil.offsets.size() / 64 * 64, 256, 2048)),
          grid_(grid),
          stencil_(stencil),
          rows_(stencil.offsets.size() * width),
          seams_(2 * grid.dimension) {}

    // Pairs the stars of `count` places, adds their codes to those of the grid, and lists the
    // critical cubes.
    void pair(Index first, std::size_t count, Byte* codes, std::vector<Critical>& critical) {
        first_ = first;
        count_ = count;
        if (!mark_entries()) return;
        accelerated([&] {
            for (std::size_t o = 1; o < stencil_.offsets.size(); ++o) mark_cubes(o);
            // The last axis goes first, so that paths run along memory.
            for (unsigned axis = grid_.dimension; axis-- > 0;)
                if (!(stencil_.loops & only(axis))) pair_across(axis);
            for (std::size_t o = 0; o < stencil_.offsets.size(); ++o) {
                const Offset& offset = stencil_.offsets[o];
                Byte* const plane = codes + std::size_t(offset.axes) * grid_.places;
                if (merge(plane + first + offset.corner, row(o), count)) list(o, critical);
            }
        });
    }

    const std::size_t width;

  private:
    Byte* row(std::size_t o) { return &rows_[o * width]; }

    // Marks the places that are not padding, and notes those whose neighbours wrap around.
    bool mark_entries() {
        const unsigned last = grid_.dimension - 1;
        const std::size_t end = first_ + count_, line = grid_.length[last] + 2;
        std::memset(row(0), Fate::absent_code, count_);
        for (Vec<Index>& seam : seams_) seam.clear();
        bool any = false;
        for (std::size_t start = first_ - first_ % line; start < end; start += line) {
            const std::size_t from = std::max<std::size_t>(start + 1, first_);
            const std::size_t to = std::min(start + line - 1, end);
            bool inside = from < to;
            for (unsigned axis = 0; inside && axis < last; ++axis)
                inside = grid_.position(Index(start), axis) - 1 < grid_.length[axis];
            if (!inside) continue;
            any = true;
            std::memset(row(0) + (from - first_), unpaired, to - from);
            for (Axes rest = grid_.periodic & ~stencil_.loops; rest; rest &= rest - 1)
                note_seams(lowest_bit(rest), Index(from), Index(to));
        }
        return any;
    }

    // For entries of one line.
    void note_seams(unsigned axis, Index from, Index to) {
        const bool along = axis + 1 == grid_.dimension;
        if (grid_.position(from, axis) == 1)
            for (Index place = from; place < (along ? from + 1 : to); ++place)
                seams_[2 * axis].push_back(place - first_);
        if (grid_.position(to - 1, axis) == grid_.length[axis])
            for (Index place = along ? to - 1 : from; place < to; ++place)
                seams_[2 * axis + 1].push_back(place - first_);
    }

    // A cube is in the star of a vertex if its other vertices are earlier, and in that of a top
    // cell if the others around it are later.
    void mark_cubes(std::size_t o) {
        const Offset& offset = stencil_.offsets[o];
        const double* const own = grid_.values + first_;
        const double* const other = own + offset.neighbour;
        if (o == 1) keep_finite(row(0), own, count_);

        const bool after = offset.after & only(offset.leading);
        const double* const low = grid_.top ? own : other;
        const double* const high = grid_.top ? other : own;
        const bool with_ties = after == grid_.top;
        compare(row(o), low, high, with_ties, count_);
        for (const Index i : seams_[2 * offset.leading + after])
            row(o)[i] = mask(with_ties ? low[i] < high[i] : low[i] <= high[i]);

        for (Axes rest = offset.before | offset.after; rest; rest &= rest - 1) {
            const unsigned axis = lowest_bit(rest);
            const std::size_t sides = offset.after & only(axis) ? 2 : 1;
            intersect(row(o), row(o - sides * stencil_.digit[axis]), count_);
        }
    }

    void pair_across(unsigned axis) {
        const std::size_t digit = stencil_.digit[axis];
        for (std::size_t block = 0; block < stencil_.offsets.size(); block += 3 * digit)
            for (std::size_t o = block; o < block + digit; ++o)
                pair_rows(row(o), row(o + digit), row(o + 2 * digit),
                          Fate::code_of({axis, !grid_.top}), Fate::code_of({axis, grid_.top}),
                          count_);
    }

    void list(std::size_t o, std::vector<Critical>& critical) {
        const Offset& offset = stencil_.offsets[o];
        const std::size_t degree = count_bits(offset.axes);
        if (degree >= critical.size()) return;
        const Byte* const codes = row(o);
        for (const Byte* at = codes;; ++at) {
            at = static_cast<const Byte*>(
                std::memchr(at, unpaired, count_ - std::size_t(at - codes)));
            if (!at) return;
            const Index place = first_ + Index(at - codes);
            critical[degree].cubes.push_back({corner(place, offset), offset.axes});
            critical[degree].values.push_back(grid_.values[place]);
        }
    }

    Index corner(Index place, const Offset& offset) const {
        if (!grid_.periodic) return Index(place + offset.corner);
        for (Axes rest = grid_.top ? offset.after : offset.before; rest; rest &= rest - 1)
            place = grid_.top ? grid_.next(place, lowest_bit(rest))
                              : grid_.previous(place, lowest_bit(rest));
        return place;
    }

    static void keep_finite(Byte* CUPPERS_RESTRICT out, const double* values, std::size_t count) {
        for (std::size_t i = 0; i < count; ++i) out[i] &= mask(values[i] < INFINITY);
    }
    static void compare(Byte* CUPPERS_RESTRICT out, const double* low, const double* high,
                        bool with_ties, std::size_t count) {
        if (with_ties)
            for (std::size_t i = 0; i < count; ++i) out[i] = mask(low[i] <= high[i]);
        else
            for (std::size_t i = 0; i < count; ++i) out[i] = mask(low[i] < high[i]);
    }
    static void intersect(Byte* CUPPERS_RESTRICT out, const Byte* other, std::size_t count) {
        for (std::size_t i = 0; i < count; ++i) out[i] &= other[i];
    }
    static void pair_rows(Byte* CUPPERS_RESTRICT middle, Byte* CUPPERS_RESTRICT before,
                          Byte* CUPPERS_RESTRICT after, Byte before_code, Byte after_code,
                          std::size_t count) {
        for (std::size_t i = 0; i < count; ++i) {
            const bool first = (middle[i] & before[i]) == unpaired;
            const Byte rest = first ? before_code : middle[i];
            const bool second = (rest & after[i]) == unpaired;
            before[i] = first ? before_code : before[i];
            after[i] = second ? after_code : after[i];
            middle[i] = second ? after_code : rest;
        }
    }
    // Returns whether any cube is critical.
    static bool merge(Byte* CUPPERS_RESTRICT out, const Byte* codes, std::size_t count) {
        Byte any = 0;
        for (std::size_t i = 0; i < count; ++i) {
            out[i] |= codes[i];
            any |= codes[i];
        }
        return any == unpaired;
    }

    const Grid& grid_;
    const Stencil& stencil_;
    Vec<Byte> rows_;
    std::vector<Vec<Index>> seams_;  // for either side of each axis, counted from first_
    Index first_ = 0;
    std::size_t count_ = 0;
};

// A star that reaches across a periodic axis left its codes in the padding.
void fold(const Grid& grid, unsigned axis, Vec<Byte>& codes) {
    const std::size_t stride = grid.stride[axis], length = grid.length[axis];
    const std::size_t from = grid.top ? length + 1 : 0, to = grid.top ? 1 : length;
    Pace pace;
    for (std::size_t start = 0; start < codes.size(); start += (length + 2) * stride) {
        for (std::size_t i = start; i < start + stride; ++i)
            codes[i + to * stride] |= std::exchange(codes[i + from * stride], Fate::absent_code);
        pace.step(stride);
    }
}

template <class T>
void append(Vec<T>& all, Vec<T> more) {
    all.insert(all.end(), more.begin(), more.end());
}

}  // namespace

Pairing::Pairing(const Grid& grid, std::vector<Critical>& critical)
    : places_(grid.places), codes_(places_ << grid.dimension) {
    job().begin("pairing cubes");
    in_stretches(codes_.size() / 64 + 1, [&](std::size_t first, std::size_t last) {
        std::fill(codes_.data() + 64 * first, codes_.data() + std::min(64 * last, codes_.size()),
                  Fate::absent_code);
    });

    // Blocks write a little into each other, so the even ones go first and then the odd ones.
    const Stencil stencil(grid);
    const std::size_t size = std::max<std::size_t>(stencil.reach, 16384);
    const std::size_t end = places_ - stencil.reach;
    const std::size_t blocks = (end - stencil.reach + size - 1) / size;
    std::vector<std::vector<Critical>> found(blocks, std::vector<Critical>(critical.size()));
    const int workers = workers_for(codes_.size() / 4);
    PerWorker<Stars> kept(workers);
    for (const std::size_t odd : {0, 1})
        parallel_for((blocks + 1 - odd) / 2, workers, [&](std::size_t task, int worker) {
            Stars& stars = kept.get(worker, grid, stencil);
            const std::size_t block = 2 * task + odd, start = stencil.reach + block * size;
            const std::size_t stop = std::min(start + size, end);
            Pace pace;
            for (std::size_t first = start; first < stop; first += stars.width) {
                stars.pair(Index(first), std::min(stars.width, stop - first), codes_.data(),
                           found[block]);
                pace.step(8 * stencil.offsets.size());
            }
        });
    for (Axes rest = grid.periodic; rest; rest &= rest - 1) fold(grid, lowest_bit(rest), codes_);

    parallel_for(critical.size(), workers, [&](std::size_t q, int) {
        std::size_t count = 0;
        for (const auto& block : found) count += block[q].cubes.size();
        critical[q].cubes.reserve(to_index(count));
        critical[q].values.reserve(count);
        for (auto& block : found) {
            append(critical[q].cubes, std::move(block[q].cubes));
            append(critical[q].values, std::move(block[q].values));
        }
    });
}

}  // namespace cuppers::cubical
