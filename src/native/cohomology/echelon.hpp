// Step 3: cocycles of one degree, reduced against the coboundaries and each other.
//
// Absolute: a cocycle's class is zero exactly until its pivot arrives. Relative is the mirror
// image: a coboundary δx is trivial only while x lies outside K_t. So each column of R that is
// subtracted is written down, in rows after the cells, and a pivot in those rows is a finite birth.
//
// Fed generators by descending end, the cocycles kept are a barcode basis of the submodule.
#pragma once

#include "cohomology/reduction.hpp"
#include "support/hash_index.hpp"

namespace cuppers {

struct Birth {
    double value;
    Index cell;  // `none` at -∞
};

template <class Column>
class Echelon {
  public:
    // `below` is the reduction of degree q - 1, or null for q = 0. A cocycle whose bar would be no
    // longer than `min_length` counts as zero.
    Echelon(const Complex& complex, std::size_t q, Field field, bool relative,
            const Reduction<Column>* below, double min_length = 0)
        : own_(complex[q]),
          lower_(complex[q - 1]),
          below_(below),
          relative_(relative),
          min_length_(min_length),
          column_(to_index(std::size_t(own_.size()) + (relative ? lower_.size() : 0)), field) {}

    // Reduces a cocycle that lives until `end`. Returns whether something is left, which the caller
    // must then keep. `added`, if given, gets the multiples of the cocycles kept that were added to
    // it.
    bool reduce(Cochain cocycle, double end, Vec<Term>* added = nullptr) {
        if (end != end_) move_end(end);
        if (added) added->clear();
        for (const Term term : cocycle) column_.add(term.cell, term.coefficient);
        for (; (pivot_ = column_.pivot()) < births_; pace_.step(8)) {
            if (below_ && pivot_ < own_.size() && below_->owner[pivot_] != none) {
                const Index owner = below_->owner[pivot_];
                const Index factor = below_->cancel(column_, pivot_, rows_);
                if (relative_) column_.add(own_.size() + owner, column_.field.negated(factor));
            } else if (const Index found = find_kept(); found != none) {
                const auto other = kept_[found];
                const Index factor =
                    column_.field.canceller(column_[pivot_], Column::leading(other));
                column_.add(other, factor, rows_);
                if (added) added->push_back({found, factor});
            } else {
                return true;
            }
        }
        column_.clear();
        pace_.step(cocycle.size());
        return false;
    }

    // Whether nothing would be left. It keeps nothing.
    bool spans(Cochain cocycle, double end) {
        const bool is_left = reduce(cocycle, end);
        column_.clear();
        return !is_left;
    }

    // Keeps what is left, under the next number.
    Birth keep() {
        index_.insert(hash_of(pivot_), Index(kept_.size()), [](Index) { return false; });
        pivots_.push_back(pivot_);
        column_.store(kept_.items);
        kept_.close();
        if (!relative_) return {own_.values[pivot_], pivot_};
        if (pivot_ < own_.size()) return {-INFINITY, none};
        return {lower_.values[pivot_ - own_.size()], pivot_ - own_.size()};
    }

    // Appends the last cocycle kept.
    void list_last(Vec<Term>& out) {
        column_.add(kept_[kept_.size() - 1], 1, none);
        if (!relative_) return column_.list(out, rows_);
        Vec<Term> terms;
        column_.list(terms, none);
        for (const Term term : terms) {
            if (term.cell < own_.size())
                column_.add(term.cell, term.coefficient);
            else
                below_->add_to(column_, term.cell - own_.size(), term.coefficient, none);
        }
        column_.list(out, none);
    }

  private:
    // The number of the cocycle kept that has the same pivot, or `none`.
    Index find_kept() const {
        return index_.find(hash_of(pivot_),
                           [&](Index number) { return pivots_[number] == pivot_; });
    }

    void move_end(double end) {
        end_ = end;
        rows_ = relative_ ? none : own_.count_below(end);
        births_ = relative_ ? own_.size() + lower_.count_below(end, min_length_)
                            : own_.count_below(end, min_length_);
    }

    const Layer &own_, &lower_;
    const Reduction<Column>* below_;
    bool relative_;
    double min_length_;
    Column column_;
    double end_ = NAN;
    Index rows_ = 0;    // a cocycle is whole on these
    Index births_ = 0;  // a pivot among these is the birth of a bar
    Index pivot_ = none;
    Lists<typename Column::Stored> kept_;
    Vec<Index> pivots_;  // of those
    HashIndex index_;    // of their pivots
    Pace pace_;
};

}  // namespace cuppers
