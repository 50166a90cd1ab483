// The Massey barcode: that of M / D, where D is the cup products of degree 1 and M has the values
// of the triple products too. docs/massey.md defines it.
//
// 1. Each product x_i ⌣ x_j is written as δ a_ij plus multiples c_ijm of a barcode basis P_m of D.
// 2. The triple (i, j, k) has the value a_ij ⌣ x_k + x_i ⌣ a_jk, and is obstructed by c_ijm on
//    P_m ⊗ x_k and by c_jkm on x_i ⊗ P_m, each from the time when both of those are born. Reducing
//    the obstructions leaves the tensors that have none until some end, and their values generate
//    M.
// 3. The generators of M and of D go through one Echelon. Each gives a relation among those of M,
//    which holds until its birth there, and reducing the relations pairs them with the generators.
#pragma once

#include <map>
#include <tuple>

#include "cohomology/primitives.hpp"
#include "cohomology/submodule.hpp"

namespace cuppers {

template <class Column>
class Massey {
  public:
    explicit Massey(const Ordinary<Column>& whole)
        : whole_(whole), fine_(*whole.fine), field_(whole.field), cups_(whole, 2) {}

    Module find() && {
        job().begin("finding Massey products");
        list_loops();
        solve_pairs();
        evaluate_triples();
        link_obstructed();
        return quotient(unobstructed());
    }

  private:
    template <class Key, class Value>
    using Map = std::map<Key, Value, std::less<Key>, Charged<std::pair<const Key, Value>>>;
    using Pair = std::pair<Index, Index>;
    using Triple = std::tuple<Index, Index, Index>;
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

    void list_loops() {
        const Module& module = whole_.modules.at(1);
        const Submodule<Column> degree_two(whole_, 2);
        const auto may_count = [&](const Bar& bar) { return degree_two.reaches(bar.death); };
        const Classes on_core = whole_.classes(module, module.choose(may_count), INFINITY);
        for (Index x = 0; x < on_core.size(); ++x) {
            const double death = on_core.deaths[x];
            loops_.add(x, death, span_of(fine_.lift(1, on_core.cocycles[x], death)));
            births_.push_back(module.bars[on_core.positions[x]].birth);
        }
    }

    void solve_pairs() {
        const Classes same = loops_;  // so that both orders are multiplied
        const Factors factors{loops_, same};
        multiply_fine(fine_, field_, factors, [&](Index i, Index j, Cochain z, int) {
            const double end = factors.end(i, j);
            if (std::max(births_[i], births_[j]) >= end) return;
            const auto [primitive, multiples] = cups_.solve(z, end);
            pairs_with_.resize(cups_.kept.size());
            for (const Term term : multiples) pairs_with_[term.cell].emplace_back(i, j);
            if (!multiples.empty()) multiples_[{i, j}] = multiples;
            if (primitive.empty()) return;
            primitives_.add(Index(pairs_.size()), end, span_of(primitive));
            pairs_.emplace_back(i, j);
        });
    }

    void evaluate_triples() {
        const auto add = [&](Triple triple, Cochain z) {
            const Chain value(field_, fine_.project(2, z, end_of(triple)));
            if (!value.empty()) add_to(values_[triple], value, 1);
        };
        multiply_fine(fine_, field_, {primitives_, loops_}, [&](Index a, Index k, Cochain z, int) {
            add({pairs_[a].first, pairs_[a].second, k}, z);
        });
        multiply_fine(fine_, field_, {loops_, primitives_}, [&](Index i, Index a, Cochain z, int) {
            add({i, pairs_[a].first, pairs_[a].second}, z);
        });
    }

    // Loops descend by death.
    static Index last_of(Triple triple) {
        return std::max({std::get<0>(triple), std::get<1>(triple), std::get<2>(triple)});
    }
    double end_of(Triple triple) const { return loops_.deaths[last_of(triple)]; }

    template <class Visit>
    void for_each_obstruction(Triple triple, Visit visit) const {
        const auto [i, j, k] = triple;
        const auto by_pair = [&](Pair pair, bool comes_first, Index loop) {
            const auto found = multiples_.find(pair);
            if (found == multiples_.end()) return;
            for (const Term term : found->second) {
                const double birth = std::max(cups_.births[term.cell], births_[loop]);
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
        Added added;
        const auto add = [&](Cochain cocycle, double end, Chain combination) {
            const bool is_new = echelon.reduce(cocycle, end, &added);
            // A generator of M that is not new has a bar of length 0, and is never used again.
            if (!is_new && !combination.empty()) return;
            for (const Term used : added.kept)
                add_to(combination, of_kept[used.cell], used.coefficient);
            if (is_new) of_kept.push_back(combination);
            relations.push_back({is_new ? echelon.keep().value : end, std::move(combination)});
        };
        const Classes& cups = cups_.kept;
        for (Index m = 0, g = 0; m < cups.size() || g < generators.size();) {
            if (g == generators.size() ||
                (m < cups.size() && cups.deaths[m] >= generators[g].end)) {
                add(cups.cocycles[m], cups.deaths[m], {});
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
    const Fine& fine_;
    Field field_;
    Primitives<Column> cups_;
    Pace pace_;

    Classes loops_{1, {}, {}, {}};  // the x_i, lifted
    Vec<double> births_;
    Classes primitives_{1, {}, {}, {}};  // the a_ij that are not 0
    Vec<Pair> pairs_;                    // the (i, j) of each
    Map<Pair, Vec<Term>> multiples_;     // the c_ijm, as terms on m
    Vec<Vec<Pair>> pairs_with_;          // for each m, the pairs that have a multiple of P_m

    Vec<Triple> triples_;  // those that matter
    Map<Triple, Chain> values_;
    Map<Obstruction, Index> rows_;  // numbered by birth
    Vec<double> row_births_;
};

}  // namespace cuppers
