// The cycle of an absolute bar. Its latest cell is the birth cell, and the bar's cocycle is 1 on
// it.
//
// No boundary is reduced. A chain is a cycle exactly if every column of R is 0 on it, and as the
// pivots of R are distinct, that settles the chain on one pivot after another, the latest first.
// For a finite ordinary bar the chain starts from the death cell, and heeds only the columns after
// the birth cell. Its boundary is then the cycle, which so bounds at the death and no sooner.
#pragma once

#include "cohomology/ordinary.hpp"

namespace cuppers {

// The boundary of the chain of dimension q that is 1 on `last`, and on which the columns of R from
// `first_column` on are 0, but for the one that `last` may be the pivot of. `chain` is filled in.
template <class Column>
Vec<Index> settle_chain(const Ordinary<Column>& whole, std::size_t q, Index last,
                        Index first_column, Vec<Term>& chain) {
    const Reduction<Column>& below = *whole.below(q);
    const Field field = whole.field;
    const Boundaries faces(whole.complex, q, field.p);
    Vec<Index> values(std::size_t(last) + 1, 0), boundary(whole.complex[q - 1].size(), 0);
    const auto set = [&](Index cell, Index value) {
        values[cell] = value;
        chain.push_back({cell, value});
        faces.for_each(cell, [&](Term face) {
            boundary[face.cell] =
                field.plus(boundary[face.cell], field.times(face.coefficient, value));
        });
    };
    set(last, 1);
    Pace pace;
    for (Index cell = last; cell-- > 0; pace.step()) {
        const Index column = below.owner[cell];
        if (column == none || column < first_column) continue;
        Index sum = boundary[column];
        if (below.is_stored(column)) {
            sum = 0;
            below.for_each_term(column, last + 1, [&](Term term) {
                if (values[term.cell] != 0)
                    sum = field.plus(sum, field.times(term.coefficient, values[term.cell]));
                pace.step();
            });
        }
        if (sum != 0) set(cell, field.canceller(sum, below.leading(column)));
    }
    return boundary;
}

// Union-find leaves no columns in degree 0, but there the pivots are a forest. For each vertex that
// its edges before `end` join to `root`, this is the edge that leads towards the root.
template <class Column>
Vec<Index> climb_forest(const Ordinary<Column>& whole, Index root, Index end) {
    const Complex& complex = whole.complex;
    const Lists<Index> edges = Lists<Index>::gather(complex[0].size(), [&](auto put) {
        for (const Index edge : whole.pairs(0).pivot)
            if (edge < end)
                complex.ends(edge).for_each_term(whole.field.p,
                                                 [&](Term face) { put(face.cell, edge); });
    });
    Vec<Index> upward(complex[0].size(), none), reached{root};
    for (std::size_t next = 0; next < reached.size(); ++next) {
        const Index vertex = reached[next];
        for (const Index edge : edges[vertex]) {
            if (edge == upward[vertex]) continue;
            const auto [head, tail] = complex.ends(edge);
            reached.push_back(head == vertex ? tail : head);
            upward[reached.back()] = edge;
        }
    }
    return upward;
}

// The birth vertex, less the eldest of those that it joins at its death.
template <class Column>
Vec<Term> pair_of_vertices(const Ordinary<Column>& whole, BarCells cells) {
    if (cells.death == none) return {{cells.birth, 1}};
    const Vec<Index> upward = climb_forest(whole, cells.birth, cells.death + 1);
    Index eldest = 0;
    while (upward[eldest] == none) ++eldest;
    return {{eldest, whole.field.sign(true)}, {cells.birth, 1}};
}

// An edge, and the way back through the forest.
template <class Column>
Vec<Term> circuit(const Ordinary<Column>& whole, Index edge) {
    Vec<Term> cycle{{edge, 1}};
    const auto [start, root] = whole.complex.ends(edge);
    if (start == root) return cycle;
    const Vec<Index> upward = climb_forest(whole, root, edge);
    for (Index vertex = start; vertex != root;) {
        const auto [head, tail] = whole.complex.ends(upward[vertex]);
        cycle.push_back({upward[vertex], whole.field.sign(tail != vertex)});
        vertex = tail == vertex ? head : tail;
    }
    return cycle;
}

template <class Column>
Vec<Term> cycle_of(const Ordinary<Column>& whole, const Module& module, const Bar& bar) {
    job().begin("finding the cycle");
    const std::size_t q = module.degree;
    const BarCells cells = whole.cells(module, bar);
    Vec<Term> cycle;
    if (q == 0) {
        cycle = pair_of_vertices(whole, cells);
    } else if (cells.death != none) {
        Vec<Term> chain;
        const Vec<Index> boundary = settle_chain(whole, q + 1, cells.death, cells.birth, chain);
        for (Index cell = 0; cell <= cells.birth; ++cell)
            if (boundary[cell] != 0) cycle.push_back({cell, boundary[cell]});
    } else if (q == 1) {
        cycle = circuit(whole, cells.birth);
    } else {
        settle_chain(whole, q, cells.birth, 0, cycle);
    }
    std::sort(cycle.begin(), cycle.end(), by_cell);

    // The birth cell is the last of the cycle and the first of the cocycle, and their only one.
    const Field field = whole.field;
    const Index leading = module.ordinary ? 1 : module.cocycles[bar.source][0].coefficient;
    const Index inverse = field.inverse(field.times(leading, cycle.back().coefficient));
    for (Term& term : cycle) term.coefficient = field.times(term.coefficient, inverse);
    return cycle;
}

}  // namespace cuppers
