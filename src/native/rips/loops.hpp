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

    using Boundary = std::array<Term, 3>;  // of a triangle

    // New edges are zero until they are set. Of two generators, the later is eliminated first.
    void resize(Index edges) { sums_.insert(sums_.end(), edges - sums_.size(), Sum{0, 0}); }
    void set_generator(Index edge) { sums_[edge].size = none; }
    // Takes in a triangle that is matched with the first of its sides.
    void match_first(const Boundary& sides);
    // Takes in a critical triangle.
    void fill(const Boundary& boundary);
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
