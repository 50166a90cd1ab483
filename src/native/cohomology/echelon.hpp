// Step 3: cocycles of one degree, reduced against the coboundaries and each other.
//
// Absolute: a cocycle's class is zero exactly until its pivot arrives. Relative is the mirror
// image: a coboundary δx is trivial only while x lies outside K_t. So each column of R that is
// subtracted is written down, in rows after the simplices, and a pivot in those rows is a finite
// birth.
//
// Fed generators by descending end, the cocycles kept are a barcode basis of the submodule.
#pragma once

#include <unordered_map>

#include "cohomology/reduction.hpp"

namespace cuppers {

template <class Column>
class Echelon {
  public:
    // `below` is the reduction of degree q - 1, or null for q = 0.
    Echelon(const Complex& complex, std::size_t q, Index p, bool relative,
            const Reduction<Column>* below)
        : own_(complex[q]),
          lower_(complex[q - 1]),
          below_(below),
          relative_(relative),
          column_(to_index(std::size_t(own_.size()) + (relative ? lower_.size() : 0)), p) {}

    // Reduces a cocycle that lives until `end`, telling used(k, multiple) of each kept cocycle that
    // it adds. Returns whether something is left, which the caller must then keep.
    template <class Used>
    bool reduce(Cochain cocycle, double end, Used used) {
        if (end != end_) {
            end_ = end;
            rows_ = relative_ ? own_.size() + lower_.count_below(end) : own_.count_below(end);
        }
        const Index needed = relative_ ? none : rows_;
        for (const Term term : cocycle) column_.add(term.simplex, term.coefficient);
        for (; (pivot_ = column_.pivot()) < rows_; pace_.step(8)) {
            if (below_ && pivot_ < own_.size() && below_->owner[pivot_] != none) {
                const Index factor = below_->cancel(column_, pivot_, needed);
                if (relative_)
                    column_.add(own_.size() + below_->owner[pivot_],
                                column_.times(factor, column_.sign(true)));
            } else if (const auto found = places_.find(pivot_); found != places_.end()) {
                const auto other = kept_[found->second];
                const Index factor = canceller(column_, pivot_, Column::leading(other));
                column_.add(other, factor, needed), used(found->second, factor);
            } else {
                return true;
            }
        }
        column_.clear(), pace_.step(cocycle.size());
        return false;
    }

    // Keeps what is left, and returns its birth.
    double keep() {
        places_.emplace(pivot_, Index(kept_.size()));
        column_.store(kept_.items), kept_.close();
        if (!relative_) return own_.values[pivot_];
        return pivot_ < own_.size() ? -INFINITY : lower_.values[pivot_ - own_.size()];
    }

    // Appends the last cocycle kept.
    void list_last(Vec<Term>& out) {
        column_.add(kept_[kept_.size() - 1], 1, none);
        if (!relative_) return column_.list(out, rows_);
        Vec<Term> terms;
        column_.list(terms, none);
        for (const Term term : terms) {
            if (term.simplex < own_.size())
                column_.add(term.simplex, term.coefficient);
            else
                below_->add_to(column_, term.simplex - own_.size(), term.coefficient, none);
        }
        column_.list(out, none);
    }

  private:
    const Layer &own_, &lower_;
    const Reduction<Column>* below_;
    bool relative_;
    Column column_;
    double end_ = NAN;
    Index rows_ = 0;  // a pivot among these is a birth before end_
    Index pivot_ = none;
    Lists<typename Column::Stored> kept_;
    std::unordered_map<Index, Index> places_;  // in kept_, by pivot
    Pace pace_;
};

}  // namespace cuppers
