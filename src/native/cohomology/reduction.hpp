// Step 2: R = δV in one degree, with clearing.
//
// Columns are taken from the last cell to the first, and only later ones are added to a column.
// So the pivots of R are distinct, and its columns, cut off at any t, span the coboundaries of K_t.
// Most columns need no work, and for those neither R nor V is stored.
#pragma once

#include "cohomology/column.hpp"
#include "cohomology/pairs.hpp"

namespace cuppers {

template <class Column>
class Reduction : public Pairs {
  public:
    // `below` are the pairs of the degree below, or null in degree 0.
    Reduction(const Complex& complex, std::size_t q, Field field, const Pairs* below)
        : Pairs(complex, q), slot_(pivot.size(), none) {
        list_cofaces(complex, q, field.p);
        accelerated([&] { reduce(field, below); });
    }

    // Degree 0 by union-find. It finds the same pivots and V, but no R.
    static Reduction of_components(const Complex& complex) {
        Vec<Index> elder;
        Reduction found(join_vertices(complex, &elder));
        found.steps_ = Lists<Term>::gather(elder.size(), [&](auto put) {
            for (Index v = 0; v < elder.size(); ++v)
                if (elder[v] != none) put(elder[v], Term{v, 1});
        });
        return found;
    }

    // Whether column i of R is more than the coboundary of cell i.
    bool is_stored(Index i) const { return slot_[i] != none; }

    // Visits in order the terms of column i of R, until a visit returns false.
    template <class Visit>
    void visit_terms(Index i, Visit visit) const {
        if (is_stored(i)) return Column::visit_terms(columns_[slot_[i]], visit);
        for (const Entry coface : cofaces_[i])
            if (!visit(Term{coface.cell, coface.coefficient})) return;
    }
    // The same for all of its terms before `end`.
    template <class Visit>
    void for_each_term(Index i, Index end, Visit visit) const {
        visit_terms(i, [&](Term term) {
            if (term.cell < end) visit(term);
            return term.cell < end;
        });
    }

    // The coefficient of column i of R at its pivot.
    Index leading(Index i) const {
        if (is_stored(i)) return Column::leading(columns_[slot_[i]]);
        return cofaces_[i][0].coefficient;
    }

    // Adds a multiple of column i of R. Entries from `end` on may be left out.
    void add_to(Column& column, Index i, Index factor, Index end) const {
        if (is_stored(i)) return column.add(columns_[slot_[i]], factor, end);
        for (const Entry coface : cofaces_[i]) {
            if (coface.cell >= end) break;
            column.add(coface.cell, column.field.times(coface.coefficient, factor));
        }
    }

    // Cancels the column's pivot `row`, which has an owner, and returns the multiple that it added.
    Index cancel(Column& column, Index row, Index end) const {
        const Index factor = column.field.canceller(column[row], leading(owner[row]));
        add_to(column, owner[row], factor, end);
        return factor;
    }

    // Cancels every pivot of R before `end`, and adds the multiples of the columns that did so to
    // `work`. It empties the column, and appends the terms that were left before `end` to
    // `residue`.
    void cancel_all(Column& column, Index end, Column& work, Vec<Term>& residue, Pace& pace) const {
        for (Index row; (row = column.pivot()) < end; pace.step(8)) {
            if (owner[row] != none) {
                work.add(owner[row], cancel(column, row, end));
            } else {
                residue.push_back({row, column[row]});
                column.remove(row);
            }
        }
        column.clear();
    }

    // The multiples of other columns that were added to column i.
    Span<const Term> steps(Index i) const {
        return is_stored(i) ? steps_[slot_[i]] : Span<const Term>{};
    }

    // Appends, up to `end`, the combination of the columns of V that `work` holds, and empties it.
    void expand(Column& work, Index end, Vec<Term>& out) const {
        accelerated([&] {
            Pace pace;
            for (Index j; (j = work.pivot()) != none; pace.step(1 + steps(j).size())) {
                const Index coefficient = work[j];
                out.push_back({j, coefficient});
                work.remove(j);
                for (const Term step : steps(j))
                    if (step.cell < end)
                        work.add(step.cell, work.field.times(step.coefficient, coefficient));
            }
        });
    }

  private:
    using Entry = typename Column::Entry;

    explicit Reduction(Pairs pairs)
        : Pairs(std::move(pairs)), slot_(first_cells(Index(pivot.size()))) {}

    void reduce(Field field, const Pairs* below) {
        Column column(owner.size(), field);
        Pace pace;
        for (Index i = Index(pivot.size()); i-- > 0; pace.step(1, pivot.size() - i, pivot.size())) {
            if (i >= 32 && !cofaces_[i - 32].empty()) prefetch(&owner[cofaces_[i - 32][0].cell]);
            if ((below && below->owner[i] != none) || cofaces_[i].empty()) continue;
            Index row = cofaces_[i][0].cell;
            if (owner[row] != none) {
                add_to(column, i, 1, none);
                for (; row != none && owner[row] != none; row = column.pivot()) {
                    steps_.items.push_back({owner[row], cancel(column, row, none)});
                    pace.step(8);
                }
                slot_[i] = Index(steps_.size());
                column.store(columns_.items);
                columns_.close();
                steps_.close();
            }
            if (row != none) pair(i, row);
        }
    }

    void list_cofaces(const Complex& complex, std::size_t q, Index p) {
        const Boundaries faces(complex, q + 1, p);
        cofaces_ = Lists<Entry>::gather(pivot.size(), [&](auto put) {
            for (Index coface = 0; coface < owner.size(); ++coface)
                faces.for_each(coface, [&](Term face) {
                    put(face.cell, Column::entry({coface, face.coefficient}));
                });
        });
    }

    Lists<Entry> cofaces_;
    Vec<Index> slot_;  // for a column that needed work, its place in the next two
    Lists<typename Column::Stored> columns_;
    Lists<Term> steps_;  // the multiples of other columns that were added to it
};

}  // namespace cuppers
