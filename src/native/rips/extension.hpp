// Extends a cocycle of the core to the whole flag complex, along the matching.
//
// A simplex matched with a coface takes the one value that makes the coboundary vanish there. Any
// other simplex keeps the value that it has in the core, which is zero if it is not in the core.
// The source of edges hands over those that touch the support, in their order.
#pragma once

#include "rips/simplex_table.hpp"
#include "rips/vertices.hpp"
#include "support/field.hpp"

namespace cuppers {

class Extension {
  public:
    // `rows` holds degree + 1 ascending vertices and a coefficient for each simplex.
    Extension(Index vertex_count, std::size_t degree, Field field, Span<const Index> rows)
        : size_(degree + 1), field_(field), support_(size_), is_touched_(vertex_count, 0) {
        for (const Index* row = rows.first; row < rows.last; row += size_ + 1)
            set({row, row + size_}, row[size_]);
    }

    std::size_t degree() const { return size_ - 1; }
    const SimplexTable& support() const { return support_; }
    Index coefficient(Index simplex) const { return coefficients_[simplex]; }
    // A value can spread only to simplices that share a vertex with the support.
    bool touches(Index v) const { return is_touched_[v]; }
    // Those vertices, in the order in which the support reached them.
    const Vec<Index>& touched() const { return touched_; }

    // Finds the values of the simplices that arrive with the matching's open edge.
    template <class Matching>
    void solve(Matching& matching) {
        matching.for_each_pair(size_, [&](const Vertices& simplex, Index partner) {
            if (!touches(partner)) return;
            Vertices coface(simplex);
            const std::size_t own = coface.insert(partner);
            Index sum = 0;
            for (std::size_t i = 0; i <= size_; ++i) {
                const Index face = i == own ? none : support_.find(coface.without(i).span());
                if (face == none) continue;
                sum = field_.plus(sum, field_.negated_if((i + own) % 2 == 0, coefficients_[face]));
            }
            if (sum) set(simplex.span(), sum);
        });
    }

  private:
    void set(Span<const Index> simplex, Index coefficient) {
        if (!support_.insert(simplex).second) return;
        coefficients_.push_back(coefficient);
        for (const Index v : simplex)
            if (!std::exchange(is_touched_[v], char(1))) touched_.push_back(v);
    }

    std::size_t size_;
    Field field_;
    SimplexTable support_;
    Vec<Index> coefficients_, touched_;
    Vec<char> is_touched_;
};

}  // namespace cuppers
