// Step 2: R = δV in one degree, with clearing.
//
// Columns are taken from the last simplex to the first, and only later ones are added to a column.
// So the pivots of R are distinct, and its columns, cut off at any t, span the coboundaries of K_t.
// Most columns need no work, and for those neither R nor V is stored.
#pragma once

#include <numeric>

#include "cohomology/column.hpp"
#include "complex/complex.hpp"

namespace cuppers {

template <class Column>
class Reduction {
  public:
    // `below` is the reduction of the degree below, or null in degree 0.
    Reduction(const Complex& complex, std::size_t q, Index p, const Reduction* below)
        : Reduction(complex, q, p) {
        list_cofaces(complex, q);
        Column column(owner.size(), p);
        Pace pace;
        for (Index i = Index(pivot.size()); i-- > 0; pace.step(1, pivot.size() - i, pivot.size())) {
            if (i >= 32 && !cofaces_[i - 32].empty()) prefetch(&owner[cofaces_[i - 32][0] >> 1]);
            if ((below && below->owner[i] != none) || cofaces_[i].empty()) continue;
            Index row = cofaces_[i][0] >> 1;
            if (owner[row] != none) {
                add_to(column, i, 1, none);
                for (; row != none && owner[row] != none; row = column.pivot()) {
                    steps_.items.push_back({owner[row], cancel(column, row, none)});
                    pace.step(8);
                }
                slot_[i] = Index(steps_.size());
                column.store(columns_.items), columns_.close(), steps_.close();
            }
            if (row != none) pivot[i] = row, owner[row] = i;
        }
    }

    // Degree 0 by union-find. It finds the same pivots and V, but no R.
    static Reduction of_components(const Complex& complex, Index p) {
        Reduction found(complex, 0, p);
        std::iota(found.slot_.begin(), found.slot_.end(), Index(0));
        Vec<Index> parent = found.slot_, elder(parent.size(), none);
        const auto root = [&](Index v) {
            while (parent[v] != v) v = parent[v] = parent[parent[v]];
            return v;
        };
        Pace pace;
        for (Index edge = 0; edge < complex[1].size(); ++edge, pace.step()) {
            const Index a = root(complex.face(1, edge, 0)), b = root(complex.face(1, edge, 1));
            if (a == b) continue;
            const Index younger = std::max(a, b);
            parent[younger] = elder[younger] = std::min(a, b);
            found.pivot[younger] = edge, found.owner[edge] = younger;
        }
        found.steps_ = Lists<Term>::gather(parent.size(), [&](auto put) {
            for (Index v = 0; v < elder.size(); ++v)
                if (elder[v] != none) put(elder[v], Term{v, 1});
        });
        return found;
    }

    // Visits in order the entries of column i of R before `end`, and perhaps a few more.
    template <class Visit>
    void for_each_term(Index i, Index end, Visit visit) const {
        if (stored(i)) return Column::for_each_term(columns_[slot_[i]], end, visit);
        for (const Index coface : cofaces_[i]) visit(Term{coface >> 1, coface & 1 ? p_ - 1 : 1});
    }

    // Adds a multiple of column i of R. Entries from `end` on may be left out.
    void add_to(Column& column, Index i, Index factor, Index end) const {
        if (stored(i)) return column.add(columns_[slot_[i]], factor, end);
        const Index signs[2] = {factor, column.times(factor, column.sign(true))};
        for (const Index coface : cofaces_[i]) {
            if (coface >> 1 >= end) break;
            column.add(coface >> 1, signs[coface & 1]);
        }
    }

    // Cancels the column's pivot `row`, which has an owner, and returns the multiple that it added.
    Index cancel(Column& column, Index row, Index end) const {
        const Index i = owner[row];
        const Index leading =
            stored(i) ? Column::leading(columns_[slot_[i]]) : column.sign(cofaces_[i][0] & 1);
        const Index factor = canceller(column, row, leading);
        add_to(column, i, factor, end);
        return factor;
    }

    // Appends column i of V, up to `end`. `work` is an empty column over this degree's simplices.
    void list_cocycle(Index i, Index end, Column& work, Vec<Term>& out) const {
        Pace pace;
        if (i < end) work.add(i, 1);
        for (Index j; (j = work.pivot()) != none; pace.step()) {
            const Index coefficient = work[j];
            out.push_back({j, coefficient}), work.remove(j);
            if (slot_[j] == none) continue;
            for (const Term step : steps_[slot_[j]])
                if (step.simplex < end)
                    work.add(step.simplex, work.times(step.coefficient, coefficient));
            pace.step(steps_[slot_[j]].size());
        }
    }

    Vec<Index> pivot;  // for each simplex, the pivot of its column, or `none`
    Vec<Index> owner;  // for each simplex one dimension up, the column that has it as pivot

  private:
    Reduction(const Complex& complex, std::size_t q, Index p)
        : pivot(complex[q].size(), none),
          owner(complex[q + 1].size(), none),
          p_(p),
          slot_(complex[q].size(), none) {}

    // Whether column i of R is more than the coboundary of simplex i.
    bool stored(Index i) const { return slot_[i] != none; }

    void list_cofaces(const Complex& complex, std::size_t q) {
        to_index(2 * owner.size());
        cofaces_ = Lists<Index>::gather(pivot.size(), [&](auto put) {
            const Index* face = complex[q + 1].faces.data();
            for (Index coface = 0; coface < owner.size(); ++coface)
                for (Index i = 0; i < q + 2; ++i) put(*face++, coface << 1 | (i & 1));
        });
    }

    Index p_;
    Lists<Index> cofaces_;  // each doubled, plus 1 if its sign is negative
    Vec<Index> slot_;       // for a column that needed work, its place in the next two
    Lists<typename Column::Stored> columns_;
    Lists<Term> steps_;  // the multiples of other columns that were added to it
};

}  // namespace cuppers
