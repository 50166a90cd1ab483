#include "cubical/relief.hpp"

#include <cstring>

namespace cuppers::cubical {
namespace {

using View = Relief::View;

constexpr View all_sides = 15;

// The sides that are not wide, and are followed by a corner or a side that is.
constexpr View gaps_in(View view) {
    const View sides = view & all_sides;
    return View(~sides & (view >> 4 | sides >> 1 | sides << 3) & all_sides);
}

// For each view, the bit of the neighbour to step to, or 8 for none. Steps along memory come first.
constexpr std::array<std::uint8_t, 256> first_neighbours(bool wide) {
    std::array<std::uint8_t, 256> first{};
    for (unsigned view = 0; view < 256; ++view) {
        const unsigned open = wide ? view : ~view & all_sides;
        first[view] = std::uint8_t(open & 1 ? 0 : open & 4 ? 2 : lowest_bit(open | 256));
    }
    return first;
}

// The bits of the four neighbours whose places are higher. Each is two above that of its opposite.
constexpr View right_bit = 4, lower_bit = 8, lower_right_bit = 64, lower_left_bit = 128;

// Marks those of them that are earlier.
void look_ahead(View* CUPPERS_RESTRICT ahead, const double* own, std::size_t line,
                std::size_t count) {
    const double* const lower = own + line - 1;
    for (std::size_t i = 0; i < count; ++i) {
        const auto mark = [value = own[i]](double other, Word which) {
            return which & (other < value ? ~Word(0) : 0);
        };
        ahead[i] = View(mark(own[i + 1], right_bit) | mark(lower[i], lower_left_bit) |
                        mark(lower[i + 1], lower_bit) | mark(lower[i + 2], lower_right_bit));
    }
}

constexpr auto own_bits = [] {
    std::array<std::uint8_t, 64> bits{};
    for (std::size_t i = 0; i < 64; ++i) bits[i] = std::uint8_t(1 << i % 8);
    return bits;
}();

// A bit for each of 64 views, set where they pass the test.
template <class Test>
Word passing(const View* views, Test test) {
    std::uint8_t flags[64];
    for (std::size_t i = 0; i < 64; ++i) flags[i] = (test(views[i]) ? 255 : 0) & own_bits[i];
    Word bits = 0;
    for (std::size_t i = 0; i < 8; ++i) {
        Word eight;
        std::memcpy(&eight, flags + 8 * i, 8);
        bits |= eight * 0x0101010101010101u >> 56 << 8 * i;  // the sum of its bytes
    }
    return bits;
}

}  // namespace

Relief::Relief(const Grid& flat)
    : grid(flat),
      views_(64 * words_for(flat.places)),
      wide_ends_(words_for(flat.places)),
      narrow_ends_(words_for(flat.places)),
      saddles_(words_for(flat.places)) {
    const Index line = grid.stride[0];
    offsets_ = {none, 0 - line, 1, line, none - line, 1 - line, line + 1, line - 1};

    // The first row looks back into a margin.
    Vec<View> with_margin(line + 1 + views_.size());
    View* const ahead = &with_margin[line + 1];
    const int workers = workers_for(grid.places / 4);
    const std::size_t count = grid.places - line - 1, tasks = 1 + count / 32768;
    parallel_for(tasks, workers, [&](std::size_t task, int) {
        const std::size_t first = count * task / tasks, last = count * (task + 1) / tasks;
        accelerated([&] { look_ahead(ahead + first, grid.values + first, line, last - first); });
    });
    // All that the padding sees is earlier, even an entry that is infinite too.
    std::fill(with_margin.data(), ahead, 255);
    std::fill(ahead + grid.places, ahead + views_.size(), 255);
    for_each_padding([&](Index place) { ahead[place] = 255; });

    parallel_for(1 + grid.places / 65536, workers, [&](std::size_t task, int) {
        const std::size_t end = std::min(1024 * (task + 1), words_for(grid.places));
        accelerated([&] {
            for (std::size_t word = 1024 * task; word < end; ++word)
                classify(word, ahead + 64 * word);
        });
    });
    accelerated([&] {
        for (Places* places : {&wide_ends_, &narrow_ends_, &saddles_}) places->count();
    });
}

void Relief::classify(std::size_t word, const View* ahead) {
    const View *const left = ahead - 1, *const above = left - grid.stride[0];
    const View flip = grid.top ? 0 : 255;
    View views[64];
    for (std::size_t i = 0; i < 64; ++i) {
        const auto seen_earlier =
            View((left[i] & right_bit) | (above[i] & lower_right_bit) | (above[i + 1] & lower_bit) |
                 (above[i + 2] & lower_left_bit));
        const auto seen_later =
            View(seen_earlier ^ (right_bit | lower_bit | lower_right_bit | lower_left_bit));
        views[i] = View((ahead[i] | seen_later >> 2) ^ flip);
    }
    std::copy_n(views, 64, &views_[64 * word]);
    wide_ends_.set(word, passing(views, [](View view) { return view == 0; }));
    narrow_ends_.set(word,
                     passing(views, [](View view) { return (view & all_sides) == all_sides; }));
    saddles_.set(word, passing(views, [](View view) {
                     const View gaps = gaps_in(view);
                     return View(gaps & View(gaps - 1)) != 0;
                 }));
}

std::array<Index, 256> Relief::steps(Way way) const {
    static constexpr auto wide = first_neighbours(true), narrow = first_neighbours(false);
    const auto& first = is_wide(way) ? wide : narrow;
    std::array<Index, 256> by_view;
    for (std::size_t view = 0; view < 256; ++view)
        by_view[view] = first[view] < 8 ? offsets_[first[view]] : 0;
    return by_view;
}

Vec<Saddle> Relief::saddles() const {
    Vec<Saddle> found(3 * std::size_t(saddles_.size()));
    Saddle* next = found.data();
    saddles_.for_each([&](Index place) {
        const unsigned gaps = gaps_in(views_[place]);
        const auto first = std::uint8_t(lowest_bit(gaps));
        for (unsigned rest = gaps & (gaps - 1); rest; rest &= rest - 1)
            *next++ = {grid.values[place], place, {first, std::uint8_t(lowest_bit(rest))}};
    });
    found.resize(std::size_t(next - found.data()));
    return found;
}

}  // namespace cuppers::cubical
