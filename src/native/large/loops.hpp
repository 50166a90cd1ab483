// Counts the loops that the triangles so far have filled, over the integers.
//
// Each edge stands for a sum of earlier ones in the first homology group, or is a generator. When
// every generator is filled the group is zero, and no class of degree 1 is alive in any field.
#pragma once

#include <array>

#include "support/vec.hpp"

namespace cuppers {

class Loops {
  public:
    struct Term {
        Index edge;
        std::int32_t coefficient;
    };

    // Edges are numbered as they are added. Of two generators, the later is eliminated first.
    void add_generator() { sums_.push_back({0, none}); }
    void add_zero() { sums_.push_back({0, 0}); }
    // Its terms may be edges that are yet to be added.
    void add_sum(Term one, Term other);

    // Takes in the boundary of a triangle.
    void fill(const std::array<Term, 3>& boundary);
    // How many generators are gone. It stops counting if a coefficient grows too large.
    std::size_t filled() const { return filled_; }

  private:
    struct Sum {
        Index first, size;  // in `terms_`; the size of a generator is `none`
    };
    using Chain = Vec<Term>;

    bool is_generator(Index edge) const { return sums_[edge].size == none; }
    Span<const Term> terms(Sum sum) const {
        return {terms_.data() + sum.first, terms_.data() + sum.first + sum.size};
    }
    Sum store(const Chain& chain);
    void add(Chain& to, Span<const Term> chain, std::int64_t times);
    void substitute(Span<const Term> chain, Chain& out);
    void refresh(Index edge);
    void to_generators(Span<const Term> chain, Chain& out);

    Vec<Sum> sums_;
    Vec<Term> terms_;
    // Relations in which the last generator has a coefficient other than 1 or -1.
    Vec<Chain> torsion_;
    std::size_t filled_ = 0;
    bool overflowed_ = false;
    Vec<Index> stack_;
    Chain relation_, expanded_, merged_;
    Pace pace_;
};

}  // namespace cuppers
