#include "rips/loops.hpp"

#include <algorithm>
#include <cstdlib>

namespace cuppers {

void Loops::match_first(const Boundary& sides) {
    const bool ascend = sides[1].edge < sides[2].edge;
    sums_[sides[0].edge] = {to_index(terms_.size()), 2};
    for (const Term side : {sides[2 - ascend], sides[1 + ascend]})
        terms_.push_back({side.edge, -sides[0].coefficient * side.coefficient});
}

Loops::Sum Loops::store(const Chain& chain) {
    const Index first = to_index(terms_.size());
    terms_.insert(terms_.end(), chain.begin(), chain.end());
    return {first, Index(chain.size())};
}

// Both chains ascend.
void Loops::add(Chain& to, Span<const Term> chain, std::int64_t times) {
    if (chain.empty()) return;
    merged_.clear();
    auto old = to.begin();
    for (const Term term : chain) {
        while (old != to.end() && old->edge < term.edge) merged_.push_back(*old++);
        std::int64_t sum = times * term.coefficient;
        if (old != to.end() && old->edge == term.edge) sum += old++->coefficient;
        if (std::abs(sum) > INT32_MAX)
            overflowed_ = true;
        else if (sum != 0)
            merged_.push_back({term.edge, std::int32_t(sum)});
    }
    merged_.insert(merged_.end(), old, to.end());
    to.swap(merged_);
    pace_.step(to.size());
}

// Each edge of the chain is a generator, or has been refreshed.
void Loops::substitute(Span<const Term> chain, Chain& out) {
    out.clear();
    for (const Term term : chain) {
        const Term itself{term.edge, 1};
        add(out,
            is_generator(term.edge) ? Span<const Term>{&itself, &itself + 1}
                                    : terms(sums_[term.edge]),
            term.coefficient);
    }
}

// Rewrites an edge's sum, and those that it rests on, in the generators that are left. A sum of
// generators only is in ascending order.
void Loops::refresh(Index edge) {
    const auto stale = [&](Index e) {
        if (is_generator(e)) return false;
        const Span<const Term> sum = terms(sums_[e]);
        return std::any_of(sum.begin(), sum.end(), [&](Term t) { return !is_generator(t.edge); });
    };
    for (stack_.assign(1, edge); !stack_.empty(); pace_.step()) {
        const Index top = stack_.back();
        const std::size_t size = stack_.size();
        if (stale(top)) {
            Sum& sum = sums_[top];
            for (const Term term : terms(sum))
                if (stale(term.edge)) stack_.push_back(term.edge);
            if (stack_.size() > size) continue;
            substitute(terms(sum), expanded_);
            if (expanded_.size() > sum.size) {
                sum = store(expanded_);
            } else {
                std::copy(expanded_.begin(), expanded_.end(), terms_.begin() + sum.first);
                sum.size = Index(expanded_.size());
            }
        }
        stack_.pop_back();
    }
}

void Loops::to_generators(Span<const Term> chain, Chain& out) {
    for (const Term term : chain) refresh(term.edge);
    substitute(chain, out);
}

void Loops::fill(const Boundary& boundary) {
    to_generators({boundary.data(), boundary.data() + 3}, relation_);
    while (!relation_.empty() && !overflowed_) {
        const Index last = relation_.back().edge;
        const auto leads = [&](const Chain& chain) {
            return !chain.empty() && chain.back().edge == last;
        };
        Chain pivot;
        if (const auto kept = std::find_if(torsion_.begin(), torsion_.end(), leads);
            kept != torsion_.end()) {
            to_generators(span_of(*kept), pivot);
            torsion_.erase(kept);
        }
        // Euclid's algorithm leaves the last generator in the pivot alone.
        while (leads(relation_) && !overflowed_) {
            if (leads(pivot))
                add(pivot, span_of(relation_),
                    -(pivot.back().coefficient / relation_.back().coefficient));
            pivot.swap(relation_);
        }
        if (overflowed_) return;
        const std::int32_t unit = pivot.back().coefficient;
        if (std::abs(unit) != 1) {
            torsion_.push_back(std::move(pivot));
            continue;
        }
        pivot.pop_back();
        for (Term& term : pivot) term.coefficient *= -unit;
        sums_[last] = store(pivot);
        ++filled_;
    }
}

}  // namespace cuppers
