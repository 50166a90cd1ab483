// Sorts by float64 value, exactly and stably, in time that is close to linear.
//
// A value is first rounded to a 31-bit key that never inverts the order. Keys are sorted by
// distribution, and only items whose keys tie are compared by their values.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "support/cpu.hpp"
#include "support/vec.hpp"

namespace cuppers {

// A key above an id.
using Item = std::uint64_t;
inline Item make_item(Index key, Index id) { return Item(key) << 32 | id; }
inline Index key_of(Item item) { return Index(item >> 32); }
inline Index id_of(Item item) { return Index(item); }

// Rounds the values of [low, high] to keys: evenly up to a typical value, and by their logarithm
// beyond it, so that an outlier does not crowd the rest into one key.
class Scale {
  public:
    static constexpr Index samples = 15;

    // sample(i) is one of the values, or lies above them, for each i < samples.
    template <class Sample>
    Scale(double low, double high, Sample sample) : low_(low / 8) {
        double values[samples];
        for (Index i = 0; i < samples; ++i) values[i] = std::min(sample(i), high);
        std::nth_element(values, values + samples / 2, values + samples);
        const double median = values[samples / 2];
        unit_ = (median > low ? median : high) / 8 - low_;
        origin_ = bits_of(low);
        shift_ = std::max(bit_width(bits_of(high) - origin_), 31u) - 31;
        highest = (*this)(high);
    }
    Index operator()(double value) const { return Index((bits_of(value) - origin_) >> shift_); }

    Index highest;

  private:
    // The bits of positive doubles ascend as they do. The eighths keep the sum finite.
    Word bits_of(double value) const {
        const double positive = std::fabs(value / 8 - low_ + unit_);
        Word bits;
        std::memcpy(&bits, &positive, sizeof bits);
        return bits;
    }

    double low_, unit_;
    Word origin_, shift_;
};

// Sorts items whose ids ascend already wherever their keys are equal.
void sort_items(Span<Item> items, Vec<Item>& spare);

// Sorts the items that each(task, put) gives to put(key, id), with ids that ascend from the first
// task to the last. `each` runs twice. There are about `estimate` items, and no key is above
// `highest`. finish(items, offset) sees each sorted stretch while it is still in the cache; equal
// keys never lie in two stretches.
template <class Each, class Finish>
Vec<Item> sort_keys(std::size_t tasks, std::size_t estimate, Index highest, Each each,
                    Finish finish) {
    const int workers = workers_for(estimate);
    const unsigned bits = std::min({bit_width(estimate / 2048), bit_width(highest), 11u});
    const unsigned shift = bit_width(highest) - bits;
    const std::size_t buckets = std::size_t(1) << bits;

    Vec<std::size_t> next(tasks * buckets, 0), start(buckets + 1, 0);
    parallel_for(tasks, workers, [&](std::size_t task, int) {
        std::size_t* counts = &next[task * buckets];
        each(task, [=](Index key, Index) { ++counts[Item(key) >> shift]; });
    });
    std::size_t total = 0;
    for (std::size_t bucket = 0; bucket < buckets; start[++bucket] = total)
        for (std::size_t task = 0; task < tasks; ++task)
            total += std::exchange(next[task * buckets + bucket], total);

    Vec<Item> items(to_index(total));
    // Else the first task would wait for every page at once, and could not be stopped.
    if (total > 1 << 22)
        in_stretches(total, [&](std::size_t first, std::size_t) { items[first] = 0; });
    parallel_for(tasks, workers, [&](std::size_t task, int) {
        std::size_t* places = &next[task * buckets];
        each(task, [=, out = items.data()](Index key, Index id) {
            out[places[Item(key) >> shift]++] = make_item(key, id);
        });
    });
    PerWorker<Vec<Item>> spare(workers);
    parallel_for(buckets, workers, [&](std::size_t bucket, int worker) {
        const Span<Item> stretch{items.data() + start[bucket], items.data() + start[bucket + 1]};
        sort_items(stretch, spare.get(worker));
        finish(stretch, start[bucket]);
    });
    return items;
}

// Puts sorted items with equal keys in the order of value(id), and then of id.
template <class Value>
void settle_ties(Span<Item> items, Value value) {
    Vec<std::pair<double, Item>> run;
    Pace pace;
    for (Item* at = items.first; items.last - at > 1; ++at) {
        if (key_of(at[0]) != key_of(at[1])) continue;
        Item* const first = at;
        bool ascending = true;
        for (double last = value(id_of(*at));
             at + 1 < items.last && key_of(at[1]) == key_of(*at);) {
            const double next = value(id_of(*++at));
            ascending &= last <= next;
            last = next;
            pace.step();
        }
        if (ascending) continue;
        run.clear();
        for (Item* item = first; item <= at; ++item) {
            run.emplace_back(value(id_of(*item)), *item);
            pace.step();
        }
        std::sort(run.begin(), run.end(), [&](auto& a, auto& b) {
            pace.step();
            return a < b;
        });
        std::transform(run.begin(), run.end(), first, [](auto& pair) { return pair.second; });
    }
}

// The ids 0 … count - 1 in the order of key(id), and then of id.
template <class Key, class Finish>
Vec<Item> order_by_key(std::size_t count, Index highest, Key key, Finish finish) {
    const std::size_t tasks = 1 + to_index(count) / 200000;
    const auto each = [&](std::size_t task, auto put) {
        for (std::size_t id = count * task / tasks, end = count * (task + 1) / tasks; id < end;
             ++id)
            put(key(Index(id)), Index(id));
    };
    return sort_keys(tasks, count, highest, each, finish);
}

template <class Key>
Vec<Item> order_by_key(std::size_t count, Index highest, Key key) {
    return order_by_key(count, highest, key, [](Span<Item>, std::size_t) {});
}

// The ids 0 … count - 1 in the order of value(id), which is finite or +∞, and then of id.
template <class Value>
Vec<Item> order_by_value(std::size_t count, Value value) {
    if (count == 0) return {};
    double low = std::numeric_limits<double>::max(), high = -low;
    for (Index id = 0; id < count; ++id) {
        low = std::min(low, value(id));
        if (value(id) < INFINITY) high = std::max(high, value(id));
    }
    high = std::max(low, high);
    const Scale scale(low, high, [&](Index i) { return value(Index(count * i / Scale::samples)); });
    return order_by_key(
        count, scale.highest, [&](Index id) { return scale(std::min(value(id), high)); },
        [&](Span<Item> items, std::size_t) { settle_ties(items, value); });
}

}  // namespace cuppers
