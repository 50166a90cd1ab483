// A sparse vector over a field: a chain, a cochain, or any other sum of numbered things.
#pragma once

#include <algorithm>

#include "support/field.hpp"
#include "support/vec.hpp"

namespace cuppers {

struct Term {
    Index cell, coefficient;
};

inline constexpr auto by_cell = [](Term a, Term b) { return a.cell < b.cell; };

// Its cells ascend, and no coefficient is 0.
class Chain {
  public:
    Chain() = default;
    // The sum of terms in any order.
    Chain(Field field, Vec<Term> terms) : terms_(std::move(terms)) {
        std::sort(terms_.begin(), terms_.end(), by_cell);
        std::size_t count = 0;
        for (Term term : terms_) {
            if (count > 0 && terms_[count - 1].cell == term.cell)
                term.coefficient = field.plus(term.coefficient, terms_[--count].coefficient);
            if (term.coefficient != 0) terms_[count++] = term;
        }
        terms_.resize(count);
    }

    // Adds a multiple of the terms of another chain. It merges from the back, and so in place.
    void add(Field field, Span<const Term> other, Index multiple = 1) {
        const std::size_t before = terms_.size();
        terms_.resize(before + other.size());
        Term *const first = terms_.data(), *const last = first + terms_.size();
        Term *own = first + before, *merged = last;
        for (const Term* next = other.last; next != other.first;) {
            Term term = *--next;
            if (multiple != 1) term.coefficient = field.times(term.coefficient, multiple);
            while (own != first && own[-1].cell > term.cell) *--merged = *--own;
            if (own != first && own[-1].cell == term.cell)
                term.coefficient = field.plus(term.coefficient, (--own)->coefficient);
            if (term.coefficient != 0) *--merged = term;
        }
        if (own != merged) terms_.resize(std::size_t(std::copy(merged, last, own) - first));
    }
    void clear() { terms_.clear(); }

    Span<const Term> terms() const { return span_of(terms_); }
    const Term* begin() const { return terms().first; }
    const Term* end() const { return terms().last; }
    std::size_t size() const { return terms_.size(); }
    bool empty() const { return terms_.empty(); }
    Term front() const { return terms_.front(); }
    Term back() const { return terms_.back(); }

  private:
    Vec<Term> terms_;
};

}  // namespace cuppers
