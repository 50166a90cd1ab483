// Joins the lists that the tasks of a parallel loop made, in an order of their own.
#pragma once

#include <algorithm>
#include <numeric>

#include "support/vec.hpp"

namespace cuppers::cubical {

// Each piece but the last has `share` lists. List k of them all becomes list place(k).
template <class T, class Place>
Lists<T> rearranged(const std::vector<Lists<T>>& pieces, std::size_t share, Place place) {
    std::size_t count = 0, items = 0;
    for (const Lists<T>& piece : pieces) {
        count += piece.size();
        items += piece.items.size();
    }
    const auto for_each_list = [&](auto visit) {
        parallel_for(pieces.size(), workers_for(count + items), [&](std::size_t task, int) {
            for (std::size_t k = 0; k < pieces[task].size(); ++k)
                visit(place(task * share + k), pieces[task][k]);
        });
    };
    Lists<T> lists;
    lists.start.resize(count + 1);
    lists.items.resize(to_index(items));
    for_each_list([&](Index i, Span<const T> list) { lists.start[i + 1] = Index(list.size()); });
    std::partial_sum(lists.start.begin(), lists.start.end(), lists.start.begin());
    for_each_list([&](Index i, Span<const T> list) {
        T* out = lists.items.data() + lists.start[i];
        for (const T& item : list) *out++ = item;
    });
    return lists;
}

}  // namespace cuppers::cubical
