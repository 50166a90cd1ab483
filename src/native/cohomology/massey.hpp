// The Massey barcode: that of M / D, where D is the cup products of degree 1 and M has the values
// of the triple products too. docs/paper.md defines it.
//
// 1. Each product x_i ⌣ x_j is a coboundary plus multiples c_ijm of a barcode basis P_m of D.
// 2. The triple (i, j, k) has the value of presentation.hpp, and is obstructed by c_ijm on
//    P_m ⊗ x_k and by c_jkm on x_i ⊗ P_m, each from the time when both of those are born. Reducing
//    the obstructions leaves the tensors that have none until some end, and their values generate
//    M.
// 3. The generators of M and of D go through one Echelon. Each gives a relation among those of M,
//    which holds until its birth there, and reducing the relations pairs them with the generators.
#pragma once

#include <map>
#include <set>
#include <tuple>
#include <type_traits>

#include "cohomology/echelon.hpp"
#include "cohomology/ordinary.hpp"
#include "cohomology/triple_sieve.hpp"
#include "cohomology/triples.hpp"

namespace cuppers {

template <class Column>
class Massey {
  public:
    explicit Massey(const Ordinary<Column>& whole) : whole_(whole), field_(whole.field) {}

    Module find() && {
        job().begin("sifting Massey products");
        list_loops();
        if (loops_.size() > 0) take_turns();
        link_obstructed();
        return quotient(unobstructed());
    }

  private:
    template <class Key, class Value>
    using Map = std::map<Key, Value, std::less<Key>, Charged<std::pair<const Key, Value>>>;
    using Pair = std::pair<Index, Index>;
    // Its birth, whether P_m comes first, m, and the loop.
    using Obstruction = std::tuple<double, bool, Index, Index>;

    // A cocycle of the core until its end.
    struct Generator {
        double end;
        Chain value;
    };

    void add_to(Chain& sum, const Chain& other, Index multiple) {
        sum.add(field_, other.terms(), multiple);
        pace_.step(1 + sum.size());
    }

    // Before this time M is D, as far as D is known.
    double first_open() const {
        return open_.empty() ? INFINITY : whole_.complex[2].values[*open_.begin()];
    }

    void list_loops() {
        const Module& module = whole_.modules.at(1);
        for (const Index cell : whole_.product_births(2, module.last_death()))
            open_.insert(open_.end(), cell);
        const double first = first_open();
        const auto may_count = [&](const Bar& bar) { return first < bar.death; };
        loops_ = whole_.classes(module, module.choose(may_count), INFINITY);
        for (const Index position : loops_.positions)
            births_.push_back(module.bars[position].birth);
    }

    void take_turns() {
        const Complex& complex = whole_.complex;
        const Reduction<Column>& below = *whole_.below(2);
        Marks letters(complex[1].size(), false);
        for (Index edge = 0; edge < letters.count(); ++edge)
            if (whole_.gives_birth(1, edge)) letters.mark(edge);
        Presentation presentation(*whole_.fine, letters);

        Worthwhile wanted{loops_.size(), Marks(loops_.size(), true)};
        if constexpr (std::is_same_v<Column, ColumnMod2>)
            wanted = sift_triples(complex, presentation, below, loops_);
        if (wanted.pairs == 0) return;

        job().begin("finding Massey products", 0.9);
        Triples<Column> triples(complex, presentation, below, field_);
        Echelon<Column> basis(complex, 2, field_, false, &below);
        for (Index turn = 0; turn < wanted.pairs && first_open() < loops_.deaths[turn]; ++turn) {
            pace_.step(256, turn, wanted.pairs);
            const double end = loops_.deaths[turn];
            triples.add_loop(loops_.cocycles[turn], end, [&](Triple pair, Cochain product) {
                express({pair[0], pair[1]}, product, end, basis);
            });
            if (!wanted.triples(turn)) continue;
            triples.evaluate([&](Triple triple, Cochain value) {
                // One that lies in D may as well be 0.
                if (!basis.spans(value, end)) values_[triple].add(field_, value);
            });
        }
    }

    // Writes a product in the basis of D, which it may extend.
    void express(Pair pair, Cochain product, double end, Echelon<Column>& basis) {
        Vec<Term>& multiples = multiples_[pair];
        const bool is_new = basis.reduce(product, end, &multiples);
        for (Term& term : multiples) term.coefficient = field_.negated(term.coefficient);
        if (is_new) {
            multiples.push_back({cups_.size(), 1});
            const Birth birth = basis.keep();
            cup_births_.push_back(birth.value);
            open_.erase(birth.cell);
            Vec<Term> remainder;
            basis.list_last(remainder);
            cups_.add(cups_.size(), end, span_of(remainder));
            pairs_with_.emplace_back();
        }
        for (const Term term : multiples) pairs_with_[term.cell].push_back(pair);
    }

    // Loops descend by death.
    static Index last_of(Triple triple) { return std::max({triple[0], triple[1], triple[2]}); }
    double end_of(Triple triple) const { return loops_.deaths[last_of(triple)]; }

    template <class Visit>
    void for_each_obstruction(Triple triple, Visit visit) const {
        const auto [i, j, k] = triple;
        const auto by_pair = [&](Pair pair, bool comes_first, Index loop) {
            const auto found = multiples_.find(pair);
            if (found == multiples_.end()) return;
            for (const Term term : found->second) {
                const double birth = std::max(cup_births_[term.cell], births_[loop]);
                if (birth < end_of(triple))
                    visit(Obstruction{birth, comes_first, term.cell, loop}, term.coefficient);
            }
        };
        by_pair({i, j}, true, k);
        by_pair({j, k}, false, i);
    }

    // A triple with no value matters only if it can cancel an obstruction of one that matters.
    void link_obstructed() {
        for (const auto& each : values_) triples_.push_back(each.first);
        Pace pace;
        for (std::size_t next = 0; next < triples_.size(); ++next)
            for_each_obstruction(triples_[next], [&](Obstruction obstruction, Index) {
                if (!rows_.emplace(obstruction, 0).second) return;
                const auto [birth, comes_first, m, loop] = obstruction;
                for (const auto& [a, b] : pairs_with_[m]) {
                    const Triple other = comes_first ? Triple{a, b, loop} : Triple{loop, a, b};
                    if (birth < end_of(other) && values_.try_emplace(other).second)
                        triples_.push_back(other);
                    pace.step(64);
                }
            });
        for (auto& [obstruction, row] : rows_) {
            row = to_index(row_births_.size());
            row_births_.push_back(std::get<0>(obstruction));
        }
    }

    Vec<Generator> unobstructed() {
        struct Tensor {
            Chain obstructions, value;
        };
        std::stable_sort(triples_.begin(), triples_.end(),
                         [](Triple a, Triple b) { return last_of(a) < last_of(b); });
        Vec<Tensor> by_pivot(rows_.size());
        Vec<Generator> generators;
        for (const Triple& triple : triples_) {
            Tensor tensor{{}, std::move(values_.at(triple))};
            for_each_obstruction(triple, [&](Obstruction obstruction, Index coefficient) {
                const Term term{rows_.at(obstruction), coefficient};
                tensor.obstructions.add(field_, {&term, &term + 1});
            });
            double end = end_of(triple);
            while (!tensor.obstructions.empty()) {
                const Term pivot = tensor.obstructions.front();
                if (row_births_[pivot.cell] >= end) break;
                Tensor& other = by_pivot[pivot.cell];
                if (other.obstructions.empty()) {
                    other = tensor;
                    end = row_births_[pivot.cell];
                    break;
                }
                const Index multiple =
                    field_.canceller(pivot.coefficient, other.obstructions.front().coefficient);
                add_to(tensor.obstructions, other.obstructions, multiple);
                add_to(tensor.value, other.value, multiple);
            }
            if (!tensor.value.empty()) generators.push_back({end, std::move(tensor.value)});
        }
        std::stable_sort(generators.begin(), generators.end(),
                         [](const Generator& a, const Generator& b) { return a.end > b.end; });
        return generators;
    }

    // Before its time, this combination of the generators lies in D.
    struct Relation {
        double time;
        Chain generators;
    };

    Vec<Relation> relate(const Vec<Generator>& generators) {
        Echelon<Column> echelon(whole_.complex, 2, field_, false, whole_.below(2));
        Vec<Relation> relations;
        Vec<Chain> of_kept;
        Vec<Term> added;
        const auto add = [&](Cochain cocycle, double end, Chain combination) {
            const bool is_new = echelon.reduce(cocycle, end, &added);
            // A generator of M that is not new has a bar of length 0, and is never used again.
            if (!is_new && !combination.empty()) return;
            for (const Term used : added) add_to(combination, of_kept[used.cell], used.coefficient);
            if (is_new) of_kept.push_back(combination);
            relations.push_back({is_new ? echelon.keep().value : end, std::move(combination)});
        };
        for (Index m = 0, g = 0; m < cups_.size() || g < generators.size();) {
            if (g == generators.size() ||
                (m < cups_.size() && cups_.deaths[m] >= generators[g].end)) {
                add(cups_.cocycles[m], cups_.deaths[m], {});
                ++m;
            } else {
                add(generators[g].value.terms(), generators[g].end, Chain(field_, {{g, 1}}));
                ++g;
            }
        }
        std::stable_sort(relations.begin(), relations.end(),
                         [](const Relation& a, const Relation& b) { return a.time > b.time; });
        return relations;
    }

    Module quotient(const Vec<Generator>& generators) {
        Module module;
        module.degree = 2;
        Vec<Chain> by_pivot(generators.size());
        for (auto& [birth, combination] : relate(generators)) {
            while (!combination.empty() && !by_pivot[combination.back().cell].empty()) {
                const Chain& other = by_pivot[combination.back().cell];
                add_to(combination, other,
                       field_.canceller(combination.back().coefficient, other.back().coefficient));
            }
            if (combination.empty()) continue;
            by_pivot[combination.back().cell] = combination;
            const double death = generators[combination.back().cell].end;
            if (birth >= death) continue;
            Chain cocycle;
            for (const Term term : combination)
                add_to(cocycle, generators[term.cell].value, term.coefficient);
            module.bars.push_back({birth, death, Index(module.bars.size())});
            module.cocycles.append(cocycle.terms());
            module.factors.close();
        }
        module.sort();
        return module;
    }

    const Ordinary<Column>& whole_;
    Field field_;
    Pace pace_;

    Classes loops_;  // the x_i
    Vec<double> births_;
    Classes cups_{2, {}, {}, {}};  // the P_m
    Vec<double> cup_births_;
    // The cells with which a product may be born, and no P_m is.
    std::set<Index, std::less<Index>, Charged<Index>> open_;
    Map<Pair, Vec<Term>> multiples_;  // the c_ijm, as terms on m
    Vec<Vec<Pair>> pairs_with_;       // for each m, the pairs that have a multiple of P_m

    Vec<Triple> triples_;  // those that matter
    Map<Triple, Chain> values_;
    Map<Obstruction, Index> rows_;  // numbered by birth
    Vec<double> row_births_;
};

}  // namespace cuppers
