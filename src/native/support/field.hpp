// The coefficients of chains: the integers mod a prime p below 2¹⁵, held as 0 … p - 1.
//
// p = 0 stands for the integers themselves, which have no `inverse`. A negative integer is held in
// two's complement, and one that does not fit is an error.
#pragma once

#include <cstdlib>
#include <stdexcept>

#include "support/compiler.hpp"
#include "support/vec.hpp"

namespace cuppers {

class Field {
  public:
    constexpr explicit Field(Index modulus)
        : p(modulus), reciprocal_(modulus ? Index((Word(1) << 32) / modulus) : 0) {}

    Index negated(Index a) const { return a ? p - a : 0; }
    Index negated_if(bool negative, Index a) const { return negative ? negated(a) : a; }
    Index sign(bool negative) const { return negative ? p - 1 : 1; }

    Index plus(Index a, Index b) const { return p ? reduced(a + b) : narrow(wide(a) + wide(b)); }
    Index times(Index a, Index b) const {
        if (p == 0) return narrow(wide(a) * wide(b));
        // As the product is below 2³⁰, this quotient is short by at most one.
        const auto quotient = Index(Word(a * b) * reciprocal_ >> 32);
        return reduced(a * b - quotient * p);
    }
    Index inverse(Index a) const {
        if (a == 1 || a == p - 1) return a;
        Index result = 1;
        for (Index power = p - 2; power; power >>= 1, a = times(a, a))  // by Fermat
            if (power & 1) result = times(result, a);
        return result;
    }
    // The multiple of `leading` that cancels `a`.
    Index canceller(Index a, Index leading) const { return negated(times(a, inverse(leading))); }

    Index p;

  private:
    // Of a number below 2 p.
    Index reduced(Index a) const { return a < p ? a : a - p; }

    static std::int64_t wide(Index a) { return std::int32_t(a); }
    static Index narrow(std::int64_t a) {
        if (std::llabs(a) > std::numeric_limits<std::int32_t>::max())
            throw std::overflow_error("a boundary has a coefficient beyond 32 bits");
        return Index(a);
    }

    Index reciprocal_;
};

}  // namespace cuppers
