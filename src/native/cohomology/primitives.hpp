// One Massey product of any degrees. Its cochains are multiplied on the fine complex.
#pragma once

#include "cohomology/ordinary.hpp"

namespace cuppers {

// A fine cochain a with δa = z below `end`, where z is a coboundary of degree q, which is 2 or
// more.
template <class Column>
Vec<Term> primitive_of(const Ordinary<Column>& whole, std::size_t q, Cochain z, double end) {
    const Fine& fine = *whole.fine;
    const Layer &own = whole.complex[q], &lower = whole.complex[q - 1];
    Column column(own.size(), whole.field), work(lower.size(), whole.field);
    for (const Term term : fine.project(q, z, end))
        column.add(term.cell, whole.field.negated(term.coefficient));
    Vec<Term> residue, on_core;
    Pace pace;
    whole.below(q)->cancel_all(column, own.count_below(end), work, residue, pace);
    whole.below(q)->expand(work, lower.count_below(end), on_core);
    Vec<Term> primitive = fine.lift(q - 1, span_of(on_core), end);
    for (const Term term : fine.homotopy(q, z, end)) primitive.push_back(term);
    return primitive;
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
        const Marks fronts(fine.count(x.degree), x.support()),
            backs(fine.count(y.degree), y.support());
        Vec<Term> product;
        cup_products(
            fine.fine_splits({{x.degree, y.degree}, fronts, backs}), whole.field, {x, y},
            [](double) { return none; }, 1,
            [&](Index, Index, Cochain z, int) { product.assign(z.begin(), z.end()); });
        return product;
    };
    const auto primitive = [&](const Classes& x, const Classes& y) {
        const std::size_t q = x.degree + y.degree;
        return alone(q - 1, primitive_of(whole, q, span_of(cup(x, y)), end));
    };
    const Classes x = lift(first), y = lift(second), z = lift(third);
    Vec<Term> value = cup(primitive(x, y), z);
    for (const Term term : cup(x, primitive(y, z)))
        value.push_back({term.cell, whole.field.negated_if(x.degree % 2 == 0, term.coefficient)});
    return fine.project(x.degree + y.degree + z.degree - 1, span_of(value), end);
}

}  // namespace cuppers
