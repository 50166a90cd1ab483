// The products of the pairs of loops and the values of their triples, by the sums in
// presentation.hpp. Each is given as its residue: what is left once every pivot of R is cancelled.
#pragma once

#include <array>

#include "cohomology/presentation.hpp"
#include "cohomology/reduction.hpp"
#include "support/hash_index.hpp"

namespace cuppers {

// The numbers of three loops. A pair has `none` for the third.
using Triple = std::array<Index, 3>;

template <class Column>
class Triples {
  public:
    // `below` is the reduction of degree 1.
    Triples(const Complex& complex, Presentation& presentation, const Reduction<Column>& below,
            Field field)
        : complex_(complex),
          presentation_(presentation),
          below_(below),
          field_(field),
          loops_on_(presentation.edges()),
          primitives_on_(presentation.edges()),
          sums_to_(presentation.words.items.size()),
          column_(complex[2].size(), field),
          work_(presentation.edges(), field) {}

    // Takes the next turn, and calls emit(pair, residue) for those of its pairs that have one.
    template <class Emit>
    void add_loop(Cochain loop, double death, Emit emit) {
        turn_ = turns_++;
        end_ = complex_[2].count_below(death);
        presentation_.start(end_);
        for (const Term term : loop) {
            loops_on_[term.cell].push_back({turn_, turn_, term.coefficient});
            presentation_.touch(term.cell);
        }
        for (const Index cell : presentation_.touched()) sum_along(cell);
        for_each_letter([&](Index cell, Letter letter, const Entries& tail, const Entries&) {
            for_each_new(tail, loops_on_[letter.edge], [&](Entry x, Entry y) {
                add({x.first, y.first, none}, cell, letter.inverse, x.coefficient, y.coefficient);
            });
        });
        const Index edges = complex_[1].count_below(death);
        reduce_all(emit, [&](Triple pair) {
            terms_.clear();
            below_.expand(work_, edges, terms_);
            for (const Term term : terms_) {
                primitives_on_[term.cell].push_back({pair[0], pair[1], term.coefficient});
                changed_.push_back(term.cell);
            }
        });
    }

    // The same for the triples of the turn last taken.
    template <class Emit>
    void evaluate(Emit emit) {
        for (const Index edge : changed_) presentation_.touch(edge);
        for_each_letter([&](Index cell, Letter letter, const Entries& tail, const Entries& head) {
            const Entries &loops = loops_on_[letter.edge],
                          &primitives = primitives_on_[letter.edge];
            for_each_new(tail, primitives, [&](Entry x, Entry a) {
                add({x.first, a.first, a.second}, cell, letter.inverse, x.coefficient,
                    a.coefficient);
            });
            const auto times_head = [&](Entry a, Entry z) {
                add({a.first, a.second, z.first}, cell, !letter.inverse, a.coefficient,
                    z.coefficient);
            };
            for_each_new(primitives, head, times_head);
            const auto product = [&](Entry x, Entry y) {
                return Entry{x.first, y.first, field_.times(x.coefficient, y.coefficient)};
            };
            for_each_new(tail, loops, [&](Entry x, Entry y) {
                for (const Entry z : older(head)) times_head(product(x, y), z);
            });
            if (older(head).size() == head.size()) return;
            for (const Entry x : tail)
                for (const Entry y : loops) times_head(product(x, y), head.back());
        });
        reduce_all(emit, [&](Triple) { work_.clear(); });
    }

  private:
    // The coefficient of a primitive, or of a loop, whose number is then given twice.
    struct Entry {
        Index first, second, coefficient;
    };
    using Entries = Vec<Entry>;  // in the order of their turns

    // Those of earlier turns.
    Span<const Entry> older(const Entries& entries) const {
        Span<const Entry> part = span_of(entries);
        while (!part.empty() && std::max(part.last[-1].first, part.last[-1].second) == turn_)
            --part.last;
        return part;
    }

    // Visits each pair of entries of which either belongs to this turn.
    template <class Visit>
    void for_each_new(const Entries& left, const Entries& right, Visit visit) const {
        const Span<const Entry> old_left = older(left);
        for (std::size_t i = old_left.size(); i < left.size(); ++i)
            for (const Entry other : right) visit(left[i], other);
        for (std::size_t j = older(right).size(); j < right.size(); ++j)
            for (const Entry other : old_left) visit(other, right[j]);
    }

    void sum_along(Index cell) {
        Index sum = 0, place = presentation_.words.start[cell];
        for (const Letter letter : presentation_.words[cell]) {
            if (sum != 0) sums_to_[place].push_back({turn_, turn_, sum});
            ++place;
            const Entries& loops = loops_on_[letter.edge];
            if (older(loops).size() < loops.size())
                sum = field_.plus(sum, field_.negated_if(letter.inverse, loops.back().coefficient));
        }
    }

    // Calls visit(cell, letter, tail, head) for the letters of the cells that are touched.
    template <class Visit>
    void for_each_letter(Visit visit) {
        const Lists<Letter>& words = presentation_.words;
        for (const Index cell : presentation_.touched()) {
            const Index first = words.start[cell], last = words.start[cell + 1];
            for (Index place = first; place < last; ++place, pace_.step()) {
                const Letter letter = words.items[place];
                const Entries &before = sums_to_[place],
                              &after = sums_to_[place + 1 < last ? place + 1 : first];
                visit(cell, letter, letter.inverse ? after : before,
                      letter.inverse ? before : after);
            }
        }
    }

    // Adds ± a b on a cell to the cochain of a pair or a triple.
    void add(Triple key, Index cell, bool negative, Index a, Index b) {
        const Index code = hash_of(mixed(Word(key[0]) << 32 | key[1], key[2]));
        const auto [number, is_new] = index_.insert(code, to_index(keys_.size()), [&](Index k) {
            return keys_[k][0] == key[0] && keys_[k][1] == key[1] && keys_[k][2] == key[2];
        });
        if (is_new) keys_.push_back(key);
        if (number == cochains_.size()) cochains_.emplace_back();
        Vec<Term>& cochain = cochains_[number];
        const Index value = field_.negated_if(negative, field_.times(a, b));
        if (cochain.empty() || cochain.back().cell != cell)
            cochain.push_back({cell, value});
        else if ((cochain.back().coefficient = field_.plus(cochain.back().coefficient, value)) == 0)
            cochain.pop_back();
        pace_.step();
    }

    // Reduces the cochains, and forgets them. use(key) must empty work_.
    template <class Emit, class Use>
    void reduce_all(Emit emit, Use use) {
        changed_.clear();
        for (Index number = 0; number < keys_.size(); ++number) {
            Vec<Term>& cochain = cochains_[number];
            if (cochain.empty()) continue;
            for (const Term term : cochain) column_.add(term.cell, term.coefficient);
            cochain.clear();
            terms_.clear();
            below_.cancel_all(column_, end_, work_, terms_, pace_);
            if (!terms_.empty()) emit(keys_[number], span_of(terms_));
            use(keys_[number]);
        }
        keys_.clear();
        index_.clear();
    }

    const Complex& complex_;
    Presentation& presentation_;
    const Reduction<Column>& below_;
    Field field_;

    Index turns_ = 0, turn_ = 0, end_ = 0;
    Vec<Entries> loops_on_, primitives_on_;  // by edge
    Vec<Entries> sums_to_;                   // by letter: of each loop over the letters before it
    Vec<Index> changed_;                     // the edges of this turn's primitives

    Vec<Triple> keys_;
    Vec<Vec<Term>> cochains_;  // of those
    HashIndex index_;
    Column column_, work_;
    Vec<Term> terms_;
    Pace pace_;
};

}  // namespace cuppers
