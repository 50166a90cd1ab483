#include "cohomology/module.hpp"

#include <tuple>

#include "support/sort.hpp"

namespace cuppers {
namespace {

// A stable sort of the items from `first` on.
template <class T, class Value>
void sort_tail(Vec<T>& items, std::ptrdiff_t first, Value value) {
    const T* const tail = items.data() + first;
    const Vec<Item> order =
        order_by_value(items.size() - std::size_t(first), [&](Index i) { return value(tail[i]); });
    Vec<T> sorted(items.size());
    std::copy_n(items.data(), first, sorted.data());
    in_stretches(order.size(), [&, out = sorted.data() + first](std::size_t from, std::size_t to) {
        for (std::size_t i = from; i < to; ++i) out[i] = tail[id_of(order[i])];
    });
    items.swap(sorted);
}

double length_of(const Bar& bar) { return bar.death - bar.birth; }

}  // namespace

void Module::sort() {
    const auto is_endless = [](const Bar& bar) { return length_of(bar) == INFINITY; };
    const auto last = std::find_if(bars.rbegin(), bars.rend(), is_endless).base();
    const auto finite = std::stable_partition(bars.begin(), last, is_endless);
    std::sort(bars.begin(), finite, [](const Bar& a, const Bar& b) {
        return std::tie(a.birth, b.death, a.source) < std::tie(b.birth, a.death, b.source);
    });
    const std::ptrdiff_t endless = finite - bars.begin();
    sort_tail(bars, endless, [](const Bar& bar) { return -length_of(bar); });

    // Bars of one length go by birth. As a rule they come so.
    for (auto at = bars.begin() + endless; bars.end() - at > 1; ++at) {
        const double length = length_of(*at);
        const bool is_tied = length_of(at[1]) == length, is_earlier = at[1].birth < at->birth;
        if (!(is_tied & is_earlier)) continue;  // one branch, which is seldom taken
        const auto is_longer = [&](const Bar& bar) { return length_of(bar) > length; };
        const auto is_as_long = [&](const Bar& bar) { return length_of(bar) == length; };
        const auto run = std::partition_point(bars.begin(), at, is_longer);
        const auto end = std::find_if_not(at, bars.end(), is_as_long);
        std::stable_sort(run, end, [](const Bar& a, const Bar& b) { return a.birth < b.birth; });
        at = end - 1;
    }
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
    sort_tail(positions, finite - positions.begin(), [&](Index i) { return -bars[i].death; });
}

double Module::last_death() const {
    double last = -INFINITY;
    for (const Bar& bar : bars) last = std::max(last, bar.death);
    return last;
}

}  // namespace cuppers
