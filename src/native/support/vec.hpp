// The core's array type. Whatever grows with the input is a Vec, so that the job sees it grow.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "support/compiler.hpp"
#include "support/job.hpp"

namespace cuppers {

// Numbers a vertex, an edge, or a simplex among those of its dimension.
using Index = std::uint32_t;
constexpr Index none = std::numeric_limits<Index>::max();

inline Index to_index(std::size_t count) {
    if (count >= none) throw TooLarge();
    return Index(count);
}

// Large arrays ask for huge pages. On small ones, faults and address translation would take longer
// than the work does.
constexpr std::size_t huge_page = 2 << 20;

template <class T>
struct Charged {
    using value_type = T;
    Charged() = default;
    template <class U>
    Charged(const Charged<U>&) {}

    T* allocate(std::size_t count) {
        const std::size_t bytes = count * sizeof(T);
        if (Job* owner = Job::current()) owner->charge(bytes);
        if (bytes < huge_page) return static_cast<T*>(::operator new(bytes));
        void* block = ::operator new(bytes, std::align_val_t(huge_page));
#ifdef MADV_HUGEPAGE
        madvise(block, bytes, MADV_HUGEPAGE);
#endif
        return static_cast<T*>(block);
    }
    void deallocate(T* block, std::size_t count) {
        if (Job* owner = Job::current()) owner->refund(count * sizeof(T));
        if (count * sizeof(T) < huge_page) return ::operator delete(block);
        ::operator delete(block, std::align_val_t(huge_page));
    }
    template <class U>
    void construct(U* place) {
        ::new (static_cast<void*>(place)) U;
    }
    friend bool operator==(Charged, Charged) { return true; }
    friend bool operator!=(Charged, Charged) { return false; }
};

// Unlike std::vector, Vec<int>(n) and resize(n) leave numbers uninitialised: say Vec<int>(n, 0).
template <class T>
using Vec = std::vector<T, Charged<T>>;

// A view of consecutive items that someone else owns.
template <class T>
struct Span {
    T* first = nullptr;
    T* last = nullptr;
    T* begin() const { return first; }
    T* end() const { return last; }
    std::size_t size() const { return std::size_t(last - first); }
    bool empty() const { return first == last; }
    T& operator[](std::size_t i) const { return first[i]; }
};

template <class T>
Span<const T> span_of(const Vec<T>& items) {
    return {items.data(), items.data() + items.size()};
}

// Many lists in one array.
template <class T>
struct Lists {
    Vec<Index> start{0};
    Vec<T> items;

    std::size_t size() const { return start.size() - 1; }
    Span<const T> operator[](std::size_t i) const {
        return {items.data() + start[i], items.data() + start[i + 1]};
    }
    // Makes a list of the items pushed since the last call.
    void close() { start.push_back(to_index(items.size())); }
    void append(Span<const T> list) {
        items.insert(items.end(), list.begin(), list.end());
        close();
    }

    // `each(put)` calls put(list, item) for every item, which keep their order. It runs twice in
    // each of several threads, and each thread fills only its own share of the lists.
    template <class Each>
    static Lists gather(std::size_t count, Each each) {
        constexpr std::size_t batch = 256;
        Lists lists;
        lists.start.assign(count + 2, 0);
        const int workers = std::min(workers_for(count), 4);
        const auto in_shares = [&](auto take) {
            parallel_for(std::size_t(workers), workers, [&](std::size_t share, int) {
                const std::size_t first = count * share / std::size_t(workers);
                const std::size_t size = count * (share + 1) / std::size_t(workers) - first;
                // Items are taken by batches, so that the waits for memory overlap.
                Index lists_of[batch];
                T items_of[batch];
                std::size_t held = 0;
                Pace pace;
                each([&, first, size](std::size_t list, const T& item) {
                    lists_of[held] = Index(list);
                    items_of[held] = item;
                    if ((held += list - first < size) < batch) return;
                    take(lists_of, items_of, std::exchange(held, 0));
                    pace.step(batch);
                });
                take(lists_of, items_of, held);
            });
        };
        Index* const next = lists.start.data();
        in_shares([=](const Index* which, const T*, std::size_t held) {
            for (std::size_t i = 0; i < held; ++i) ++next[which[i] + std::size_t(2)];
        });
        for (std::size_t i = 2; i < count + 2; ++i)
            next[i] = to_index(std::size_t(next[i]) + next[i - 1]);
        lists.items.resize(lists.start.back());
        in_shares([=, to = lists.items.data()](Index* which, const T* from, std::size_t held) {
            for (std::size_t i = 0; i < held; ++i)
                prefetch(to + (which[i] = next[which[i] + std::size_t(1)]++));
            for (std::size_t i = 0; i < held; ++i) to[which[i]] = from[i];
        });
        lists.start.pop_back();
        return lists;
    }
};

}  // namespace cuppers
