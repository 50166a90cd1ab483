#include "support/sort.hpp"

namespace cuppers {
namespace {

constexpr std::size_t short_run = 24;

void insertion_sort(const Item* from, std::size_t count, Item* to) {
    for (std::size_t i = 0; i < count; ++i) {
        const Item item = from[i];
        std::size_t place = i;
        for (; place > 0 && to[place - 1] > item; --place) to[place] = to[place - 1];
        to[place] = item;
    }
}

// Spreads the items over about twice as many buckets, so that few are left out of order.
void distribute(Item* items, std::size_t count, Item* spare) {
    if (count <= short_run) return insertion_sort(items, count, items);
    if (count > 100000) job().poll();
    Index low = none, high = 0;
    for (std::size_t i = 0; i < count; ++i) {
        low = std::min(low, key_of(items[i]));
        high = std::max(high, key_of(items[i]));
    }
    if (low == high) return;

    const unsigned range = bit_width(high - low);
    const unsigned shift = range - std::min({range, bit_width(count) + 1, 15u});
    Vec<Index> next(((high - low) >> shift) + 1, 0);
    for (std::size_t i = 0; i < count; ++i) ++next[(key_of(items[i]) - low) >> shift];
    Index total = 0, largest = 0;
    for (Index& size : next) {
        largest = std::max(largest, size);
        total += std::exchange(size, total);
    }
    for (std::size_t i = 0; i < count; ++i)
        spare[next[(key_of(items[i]) - low) >> shift]++] = items[i];
    if (largest > short_run) {
        Index start = 0;
        for (const Index end : next) {
            if (end - start > short_run) distribute(spare + start, end - start, items + start);
            start = end;
        }
    }
    insertion_sort(spare, count, items);
}

}  // namespace

void sort_items(Span<Item> items, Vec<Item>& spare) {
    if (spare.size() < items.size()) spare = Vec<Item>(items.size());
    distribute(items.first, items.size(), spare.data());
}

}  // namespace cuppers
