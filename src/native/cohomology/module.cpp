#include "cohomology/module.hpp"

#include <tuple>

#include "support/sort.hpp"

namespace cuppers {
namespace {

// A stable sort of the items from `first` on.
template <class T, class Value>
void sort_tail(Vec<T>& items, typename Vec<T>::iterator first, Value value) {
    const Vec<T> tail(first, items.end());
    const Vec<Item> order = order_by_value(tail.size(), [&](Index i) { return value(tail[i]); });
    in_stretches(order.size(), [&](std::size_t from, std::size_t to) {
        for (std::size_t i = from; i < to; ++i) first[std::ptrdiff_t(i)] = tail[id_of(order[i])];
    });
}

}  // namespace

void Module::sort() {
    const auto is_endless = [](const Bar& bar) { return bar.death - bar.birth == INFINITY; };
    const auto last = std::find_if(bars.rbegin(), bars.rend(), is_endless).base();
    const auto finite = std::stable_partition(bars.begin(), last, is_endless);
    std::sort(bars.begin(), finite, [](const Bar& a, const Bar& b) {
        return std::tie(a.birth, b.death, a.source) < std::tie(b.birth, a.death, b.source);
    });
    const auto by_birth = [](const Bar& a, const Bar& b) { return a.birth < b.birth; };
    if (!std::is_sorted(finite, bars.end(), by_birth))
        std::stable_sort(finite, bars.end(), by_birth);
    sort_tail(bars, finite, [](const Bar& bar) { return bar.birth - bar.death; });
}

void Module::order_by_death(Vec<Index>& positions) const {
    if (!ordinary) {
        std::sort(positions.begin(), positions.end(),
                  [&](Index a, Index b) { return bars[a].source < bars[b].source; });
        return;
    }
    if (positions.empty()) return;
    const auto finite = std::stable_partition(positions.begin(), positions.end(),
                                              [&](Index i) { return bars[i].death == INFINITY; });
    sort_tail(positions, finite, [&](Index i) { return -bars[i].death; });
}

double Module::last_death() const {
    double last = -INFINITY;
    for (const Bar& bar : bars) last = std::max(last, bar.death);
    return last;
}

}  // namespace cuppers
