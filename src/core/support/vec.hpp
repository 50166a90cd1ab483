// The core's array type. Whatever grows with the input is a Vec, so that the job sees it grow.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "support/job.hpp"

namespace cuppers {

// Numbers a vertex, an edge, or a simplex among those of its dimension.
using Index = std::uint32_t;
constexpr Index none = std::numeric_limits<Index>::max();

inline Index to_index(std::size_t count) {
    if (count >= none) throw TooLarge();
    return Index(count);
}

template <class T>
struct Charged {
    using value_type = T;
    Charged() = default;
    template <class U>
    Charged(const Charged<U>&) {}

    T* allocate(std::size_t count) {
        const std::size_t bytes = count * sizeof(T);
        if (Job* owner = Job::current()) owner->charge(bytes);
        void* block = ::operator new(bytes);
#ifdef MADV_HUGEPAGE
        // Faults on small pages would take longer than sorting the edges does.
        if (bytes >= 4 << 20) {
            const std::uintptr_t start =
                reinterpret_cast<std::uintptr_t>(block) & ~std::uintptr_t(4095);
            madvise(reinterpret_cast<void*>(start), bytes, MADV_HUGEPAGE);
        }
#endif
        return static_cast<T*>(block);
    }
    void deallocate(T* block, std::size_t count) {
        if (Job* owner = Job::current()) owner->refund(count * sizeof(T));
        ::operator delete(block);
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
    Vec<std::size_t> start{0};
    Vec<T> items;

    std::size_t size() const { return start.size() - 1; }
    Span<const T> operator[](std::size_t i) const {
        return {items.data() + start[i], items.data() + start[i + 1]};
    }
    // Makes a list of the items pushed since the last call.
    void close() { start.push_back(items.size()); }

    // `each(put)` calls put(list, item) for every item. It runs twice; the items keep their order.
    template <class Each>
    static Lists gather(std::size_t count, Each each) {
        Lists lists;
        Pace pace;
        lists.start.assign(count + 2, 0);
        each([&](std::size_t list, const T&) { ++lists.start[list + 2], pace.step(); });
        for (std::size_t i = 2; i < count + 2; ++i) lists.start[i] += lists.start[i - 1];
        lists.items.resize(lists.start.back());
        each([&](std::size_t list, const T& item) {
            lists.items[lists.start[list + 1]++] = item, pace.step();
        });
        lists.start.pop_back();
        return lists;
    }
};

}  // namespace cuppers
