#include "rips/early_stop.hpp"

#include "rips/graph.hpp"
#include "support/dice.hpp"

namespace cuppers {
namespace {

// Looks for a vertex in each lune: first among a few landmarks near one end, for a row at a time.
class Witnesses {
  public:
    Witnesses(const Vec<Index>& keys, Index n) : keys_(keys), n_(n), table_(landmarks * n) {
        Dice dice;
        for (Index& landmark : landmarks_) landmark = Index(dice.below(n));
        parallel_for(landmarks, workers_for(4 * table_.size()), [&](std::size_t j, int) {
            for (Index v = 0; v < n; ++v) table_[j * n + v] = key(landmarks_[j], v);
        });
    }

    // The greatest key in (low, high] of a pair u < v whose lune may be empty; or else `low`.
    Index last_empty(Index u, Index low, Index high, Vec<Index>& least) const {
        const Index count = n_ - 1 - u;
        const Index* const own = &keys_[condensed(n_, u, u + 1)];
        std::fill_n(least.begin(), count, none);
        for (std::size_t group = 0; group < landmarks; group += group_size) {
            std::size_t j = group;
            for (std::size_t other = group; other < group + group_size; ++other)
                j = row(other)[u] < row(j)[u] ? other : j;
            const Index to_u = row(j)[u], *const to_v = row(j) + u + 1;
            for (Index i = 0; i < count; ++i)
                least[i] = std::min(least[i], std::max(to_u, to_v[i]));
        }
        std::int64_t patience = 32 * std::int64_t(n_);
        for (Index i = 0; i < count; ++i) {
            const bool is_open = (least[i] >= own[i]) & (own[i] > low) & (own[i] <= high);
            if (is_open && !has_witness(u, u + 1 + i, patience)) low = own[i];
        }
        return low;
    }

  private:
    static constexpr std::size_t landmarks = 128, group_size = 16;

    const Index* row(std::size_t j) const { return &table_[j * n_]; }
    Index key(Index u, Index v) const {
        return u == v ? none : keys_[condensed(n_, std::min(u, v), std::max(u, v))];
    }

    // It gives up when its patience runs out.
    bool has_witness(Index u, Index v, std::int64_t& patience) const {
        const Index length = key(u, v);
        for (std::size_t j = 0; j < landmarks; ++j)
            if (std::max(row(j)[u], row(j)[v]) < length) return true;
        for (Index w = n_; w-- > 0 && --patience > 0;)
            if (key(u, w) < length && key(v, w) < length) return true;
        return false;
    }

    const Vec<Index>& keys_;
    Index n_;
    Index landmarks_[landmarks];
    Vec<Index> table_;  // for each landmark, its keys
};

Index last_empty_lune(const Vec<Index>& keys, Index n, Index low, Index high) {
    const Witnesses witnesses(keys, n);
    constexpr Index share = 32;
    Vec<Index> found((n - 1 + share - 1) / share, low);
    parallel_for(found.size(), workers_for(keys.size()), [&](std::size_t task, int) {
        Vec<Index> least(n);
        Index last = low;
        for (auto u = Index(task * share); u < std::min(n - 1, Index(task + 1) * share); ++u)
            last = accelerated([&] { return witnesses.last_empty(u, last, high, least); });
        found[task] = last;
    });
    return *std::max_element(found.begin(), found.end());
}

}  // namespace

Index early_stop(const Vec<Index>& keys, Index n, Index guess, Index highest) {
    if (guess >= highest) return highest;
    Dice dice;
    const std::size_t count = std::min<std::size_t>(keys.size(), 4 * std::size_t(n));
    Vec<Index> sample(count);
    for (Index& key : sample) key = keys[dice.below(keys.size())];
    const auto through = [&](Index key) {
        return std::size_t(
            std::count_if(sample.begin(), sample.end(), [=](Index other) { return other <= key; }));
    };
    const auto at = [&](std::size_t rank) {
        const auto place = sample.begin() + std::ptrdiff_t(rank);
        std::nth_element(sample.begin(), place, sample.end());
        return *place;
    };
    // Half as many edges again leave the last loops time to die.
    const auto with_margin = [](std::size_t rank) { return rank * 3 / 2 + 16; };
    const auto pays = [&](std::size_t rank) {
        return 3 * with_margin(rank) < 2 * through(highest);
    };

    // Earlier lunes are too small to be worth searching.
    const std::size_t first = std::max(through(guess) * 3 / 4, count / 12);
    if (!pays(first)) return highest;
    const std::size_t last = through(last_empty_lune(keys, n, at(first), highest));
    return pays(last) ? at(with_margin(last)) : highest;
}

}  // namespace cuppers
