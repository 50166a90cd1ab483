// The coefficients of a grid's chains: the integers mod p, or for p = 0 the integers themselves.
#pragma once

#include <cstdlib>
#include <stdexcept>

#include "support/vec.hpp"

namespace cuppers::cubical {

// A negative integer is held in two's complement. One that does not fit is an error.
class Numbers {
  public:
    explicit Numbers(Index modulus) : p_(modulus) {}

    Index negated_if(bool negative, Index a) const { return negative && a ? p_ - a : a; }
    Index plus(Index a, Index b) const {
        if (p_ == 0) return narrow(wide(a) + wide(b));
        return a + b < p_ ? a + b : a + b - p_;
    }
    Index times(Index a, Index b) const {
        if (p_ == 0) return narrow(wide(a) * wide(b));
        return a * b < p_ ? a * b : a * b % p_;
    }

  private:
    static std::int64_t wide(Index a) { return std::int32_t(a); }
    static Index narrow(std::int64_t a) {
        if (std::llabs(a) > std::numeric_limits<std::int32_t>::max())
            throw std::overflow_error("a boundary in this grid has a coefficient beyond 32 bits");
        return Index(a);
    }

    Index p_;
};

}  // namespace cuppers::cubical
