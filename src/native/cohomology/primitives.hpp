// Solves δa = z on the fine complex, as far as it can be solved, and multiplies cochains there.
#pragma once

#include "cohomology/echelon.hpp"
#include "cohomology/ordinary.hpp"

namespace cuppers {

// Cocycles must come by descending end, as to an Echelon.
template <class Column>
class Primitives {
  public:
    // z = δ primitive + the lift of some multiples of the cocycles kept.
    struct Solution {
        Vec<Term> primitive, multiples;
    };

    // For cocycles of degree q, which is 2 or more.
    Primitives(const Ordinary<Column>& whole, std::size_t q)
        : kept{q, {}, {}, {}},
          whole_(whole),
          echelon_(whole.complex, q, whole.field, false, whole.below(q)),
          work_(whole.complex[q - 1].size(), whole.field) {}

    Solution solve(Cochain z, double end) {
        const std::size_t q = kept.degree;
        const Fine& fine = *whole_.fine;
        Solution solution;
        if (echelon_.reduce(span_of(fine.project(q, z, end)), end, &added_)) {
            solution.multiples.push_back({kept.size(), 1});
            births.push_back(echelon_.keep().value);
            Vec<Term> remainder;
            echelon_.list_last(remainder);
            kept.add(kept.size(), end, span_of(remainder));
        }
        for (const Term used : added_.kept)
            solution.multiples.push_back({used.cell, whole_.field.negated(used.coefficient)});

        for (const Term used : added_.coboundaries)
            work_.add(used.cell, whole_.field.negated(used.coefficient));
        Vec<Term> on_core;
        whole_.below(q)->expand(work_, whole_.complex[q - 1].count_below(end), on_core);
        solution.primitive = fine.lift(q - 1, span_of(on_core), end);
        for (const Term term : fine.homotopy(q, z, end)) solution.primitive.push_back(term);
        return solution;
    }

    Classes kept;  // on the core: a barcode basis of the submodule that the cocycles generate
    Vec<double> births;

  private:
    const Ordinary<Column>& whole_;
    Echelon<Column> echelon_;
    Column work_;
    Added added_;
};

// Emits the products of cochains of the fine complex, by descending end.
inline void multiply_fine(const Fine& fine, Field field, Factors factors, const EmitProduct& emit) {
    const Classes &left = factors.left, &right = factors.right;
    if (left.size() == 0 || right.size() == 0) return;
    const Marks fronts(fine.count(left.degree), left.support());
    const Marks backs(fine.count(right.degree), right.support());
    const Vec<Split> splits = fine.fine_splits({{left.degree, right.degree}, fronts, backs});
    cup_products(splits, field, factors, [](double) { return none; }, 1, emit);
}

// The cocycle a ⌣ z - (-1)^(deg x) x ⌣ b of the core, where δa = x ⌣ y and δb = y ⌣ z below `end`.
template <class Column>
Vec<Term> triple_product(const Ordinary<Column>& whole, const Combination& first,
                         const Combination& second, const Combination& third, double end) {
    const Fine& fine = *whole.fine;
    const auto alone = [&](std::size_t degree, const Vec<Term>& terms) {
        Classes one{degree, {}, {}, {}};
        one.add(0, end, span_of(terms));
        return one;
    };
    const auto lift = [&](const Combination& x) {
        const std::size_t degree = x.module->degree;
        return alone(degree, fine.lift(degree, span_of(whole.cocycle(x, end)), end));
    };
    const auto cup = [&](const Classes& x, const Classes& y) {
        Vec<Term> product;
        multiply_fine(fine, whole.field, {x, y},
                      [&](Index, Index, Cochain z, int) { product.assign(z.begin(), z.end()); });
        return product;
    };
    const auto primitive = [&](const Classes& x, const Classes& y) {
        Primitives<Column> primitives(whole, x.degree + y.degree);
        return alone(x.degree + y.degree - 1, primitives.solve(span_of(cup(x, y)), end).primitive);
    };
    const Classes x = lift(first), y = lift(second), z = lift(third);
    Vec<Term> value = cup(primitive(x, y), z);
    for (const Term term : cup(x, primitive(y, z)))
        value.push_back({term.cell, whole.field.negated_if(x.degree % 2 == 0, term.coefficient)});
    return fine.project(x.degree + y.degree + z.degree - 1, span_of(value), end);
}

}  // namespace cuppers
