// A cheap test of whether a product is a coboundary, as nearly all are.
//
// Reducing a cocycle moves each entry on to later simplices, and only what lands on the birth of a
// bar is left over. So a simplex from which no birth before the product's end can be reached need
// not be evaluated at all. The test only spares work: what it lets through is reduced as usual.
#pragma once

#include "cohomology/operations.hpp"
#include "cohomology/reduction.hpp"

namespace cuppers {

template <class Column>
class Screen {
  public:
    // `births` ascend, and are simplices of dimension q. `below` is the reduction of degree q - 1.
    Screen(const Complex& complex, std::size_t q, Index p, const Reduction<Column>& below,
           const Vec<Index>& births)
        : complex_(complex), q_(q), p_(p), below_(below), reached_(complex[q].size(), none) {
        const Index end = births.empty() ? 0 : births.back() + 1;
        for (const Index birth : births) reached_[birth] = birth;
        Vec<Index> found;
        Pace pace;
        for (Index s = end; s-- > 0; pace.step(8)) {
            Index earliest = reached_[s];
            if (below.owner[s] != none)
                below.for_each_row(below.owner[s], end, [&](Index row) {
                    earliest = std::min(earliest, reached_[row]);
                });
            if ((reached_[s] = earliest) != none) found.push_back(s);
        }
        const auto key = [&](Index i) { return reached_[found[i]]; };
        for (const Item item : order_by_key(found.size(), end, key))
            simplices_.push_back(found[id_of(item)]);
    }

    // Whether any of the classes, as a left factor, has a value on a simplex that matters.
    bool meets(const Classes& left) const {
        Vec<char> held(complex_[left.degree].size(), 0);
        for (const Term term : left.cocycles.items) held[term.simplex] = 1;
        return std::any_of(simplices_.begin(), simplices_.end(), [&](Index s) {
            return held[complex_.face_on(q_, s, front_vertices(left.degree))];
        });
    }

    // Marks the classes of either side that have a product which is not a coboundary.
    void mark(const Classes& left, const Classes& right, const Extent& extent, Vec<char>& on_left,
              Vec<char>& on_right) const {
        Column column(complex_[q_].size(), p_);
        Pace pace;
        Index end = 0;  // of the products being emitted
        const auto places = [&](double death) {
            end = extent(death);
            const auto before = [&](Index s) { return reached_[s] < end; };
            return Index(std::partition_point(simplices_.begin(), simplices_.end(), before) -
                         simplices_.begin());
        };
        cup_products(complex_, p_, left, right, &simplices_, places,
                     [&](Index x, Index y, Cochain z) {
                         if (on_left[x] && on_right[y]) return;
                         for (const Term term : z)
                             column.add(simplices_[term.simplex], term.coefficient);
                         for (Index pivot; (pivot = column.pivot()) < end; pace.step(8)) {
                             if (reached_[pivot] >= end) {
                                 column.remove(pivot);
                             } else if (below_.owner[pivot] != none) {
                                 below_.cancel(column, pivot, end);
                             } else {
                                 on_left[x] = on_right[y] = 1;
                                 break;
                             }
                         }
                         column.clear();
                     });
    }

  private:
    const Complex& complex_;
    std::size_t q_;
    Index p_;
    const Reduction<Column>& below_;
    Vec<Index> reached_;    // for each simplex, the earliest birth that it can reach
    Vec<Index> simplices_;  // those that reach one, by that birth
};

}  // namespace cuppers
