// The column being reduced, over Z/2 and over Z/p. Its pivot is its earliest entry.
//
// Adding an entry and finding the pivot both take constant time, however long the column is.
#pragma once

#include <algorithm>
#include <cstring>

#include "complex/chains.hpp"

namespace cuppers {

// A set of bits under two levels of summaries. A summary may claim a word that is empty, and is put
// right when a search finds it so.
class BitTree {
  public:
    explicit BitTree(std::size_t size)
        : leaves_(words_for(size), 0),
          middle_(words_for(leaves_.size()), 0),
          top_(words_for(middle_.size()), 0) {}

    // The word that holds bits 64 i and up, about to be changed.
    Word& touch(std::size_t i) {
        claim(i >> 6, bit(i));
        return leaves_[i];
    }
    // The same for all the words from `first` through `last`.
    void touch(std::size_t first, std::size_t last) {
        for (std::size_t j = first >> 6; j <= last >> 6; ++j)
            claim(j, (j == first >> 6 ? ~(bit(first) - 1) : ~Word(0)) &
                         (j == last >> 6 ? 2 * bit(last) - 1 : ~Word(0)));
    }
    Word& word(std::size_t i) { return leaves_[i]; }

    Index first() {
        for (std::size_t k = 0; k < top_.size(); ++k)
            for (Word& top = top_[k]; top; top &= top - 1) {
                const std::size_t j = k * 64 + lowest_bit(top);
                for (Word& middle = middle_[j]; middle; middle &= middle - 1) {
                    const std::size_t i = j * 64 + lowest_bit(middle);
                    if (leaves_[i]) return Index(i * 64 + lowest_bit(leaves_[i]));
                }
            }
        return none;
    }

    // Empties the set, calling take(i, word) for each word that has a bit, in order.
    template <class Take>
    void drain(Take take) {
        for (std::size_t k = 0; k < top_.size(); ++k)
            for (Word& top = top_[k]; top; top &= top - 1) {
                const std::size_t j = k * 64 + lowest_bit(top);
                for (Word& middle = middle_[j]; middle; middle &= middle - 1) {
                    const std::size_t i = j * 64 + lowest_bit(middle);
                    if (leaves_[i]) take(Index(i), std::exchange(leaves_[i], 0));
                }
            }
    }

  private:
    void claim(std::size_t j, Word words) {
        middle_[j] |= words;
        top_[j >> 6] |= bit(j);
    }

    Vec<Word> leaves_, middle_, top_;
};

class ColumnMod2 {
  public:
    // A stored column is its cells. One that has filled in is `none` and then its nonzero words,
    // each as its number and its two halves, so that it costs little more than a bit an entry.
    using Stored = Index;

    // An entry of a coboundary.
    struct Entry {
        Index cell;
        static constexpr Index coefficient = 1;
    };
    static Entry entry(Term term) { return {term.cell}; }

    ColumnMod2(std::size_t size, Field) : tree_(size) {}

    Index pivot() { return tree_.first(); }
    Index operator[](Index) const { return 1; }
    static Index leading(Span<const Stored>) { return 1; }

    void add(Index cell, Index) { tree_.touch(cell >> 6) ^= bit(cell); }
    void remove(Index cell) { tree_.word(cell >> 6) ^= bit(cell); }
    // Entries from `end` on may be left out.
    void add(Span<const Stored> column, Index, Index end) {
        if (column.empty()) return;
        if (column[0] != none) {
            for (const Index cell : column) {
                if (cell >= end) break;
                add(cell, 1);
            }
            return;
        }
        const std::size_t words = column.size() / 3;
        const Index first = column[1], last = std::min(column.last[-3], end >> 6);
        // Where the words are close, it is quicker to touch their whole range at once.
        const bool is_dense = words > 8 && last - first < 8 * words;
        if (is_dense) tree_.touch(first, last);
        for (const Stored* at = column.first + 1; at != column.last && *at <= last; at += 3)
            (is_dense ? tree_.word(*at) : tree_.touch(*at)) ^= bits_at(at);
    }

    // Visits the terms in order, until a visit returns false.
    template <class Visit>
    static void visit_terms(Span<const Stored> column, Visit visit) {
        if (column.empty() || column[0] != none) {
            for (const Index cell : column)
                if (!visit(Term{cell, 1})) return;
            return;
        }
        for (const Stored* at = column.first + 1; at != column.last; at += 3)
            for (Word bits = bits_at(at); bits; bits &= bits - 1)
                if (!visit(Term{*at * 64 + lowest_bit(bits), 1})) return;
    }

    // Each of these empties the column.
    void clear() {
        tree_.drain([](Index, Word) {});
    }
    void store(Vec<Stored>& out) {
        std::size_t cells = 0;
        words_.clear();
        tree_.drain([&](Index word, Word bits) {
            words_.emplace_back(word, bits);
            cells += count_bits(bits);
        });
        const bool is_sparse = 4 * cells <= 5 * words_.size();
        const std::size_t before = out.size();
        out.resize(before + (is_sparse ? cells : 1 + 3 * words_.size()));
        Stored* at = out.data() + before;
        if (!is_sparse) *at++ = none;
        for (auto [word, bits] : words_) {
            if (is_sparse) {
                for (; bits; bits &= bits - 1) *at++ = word * 64 + lowest_bit(bits);
            } else {
                *at = word;
                std::memcpy(at + 1, &bits, sizeof bits);
                at += 3;
            }
        }
    }
    void list(Vec<Term>& out, Index end) {
        tree_.drain([&](Index word, Word bits) {
            for (; bits && word * 64 + lowest_bit(bits) < end; bits &= bits - 1)
                out.push_back({word * 64 + lowest_bit(bits), 1});
        });
    }

    static constexpr Field field{2};  // a constant, so that its arithmetic compiles to nothing

  private:
    static Word bits_at(const Stored* word) {
        Word bits;
        std::memcpy(&bits, word + 1, sizeof bits);
        return bits;
    }

    BitTree tree_;
    Vec<std::pair<Index, Word>> words_;  // of the column being stored
};

// The same for any prime p below 2¹⁵.
class ColumnModP {
  public:
    using Stored = Term;
    using Entry = Term;
    static Entry entry(Term term) { return term; }

    ColumnModP(std::size_t size, Field numbers)
        : field(numbers), tree_(size), coefficients_(size, 0) {}

    Index pivot() { return tree_.first(); }
    Index operator[](Index cell) const { return coefficients_[cell]; }
    static Index leading(Span<const Stored> column) { return column[0].coefficient; }

    void add(Index cell, Index coefficient) {
        const Index sum = field.plus(coefficients_[cell], coefficient);
        coefficients_[cell] = std::uint16_t(sum);
        Word& word = tree_.touch(cell >> 6);
        word = (word & ~bit(cell)) | Word(sum != 0) << (cell & 63);
    }
    void remove(Index cell) { add(cell, field.negated(coefficients_[cell])); }
    void add(Span<const Stored> column, Index factor, Index end) {
        for (const Term term : column) {
            if (term.cell >= end) break;
            add(term.cell, field.times(term.coefficient, factor));
        }
    }

    template <class Visit>
    static void visit_terms(Span<const Stored> column, Visit visit) {
        for (const Term term : column)
            if (!visit(term)) return;
    }

    void clear() {
        drain([](Term) {});
    }
    void store(Vec<Stored>& out) { list(out, none); }
    void list(Vec<Term>& out, Index end) {
        drain([&](Term term) {
            if (term.cell < end) out.push_back(term);
        });
    }

    const Field field;

  private:
    template <class Take>
    void drain(Take take) {
        tree_.drain([&](Index word, Word bits) {
            for (; bits; bits &= bits - 1) {
                const Index cell = word * 64 + lowest_bit(bits);
                take(Term{cell, std::exchange(coefficients_[cell], std::uint16_t(0))});
            }
        });
    }

    BitTree tree_;
    Vec<std::uint16_t> coefficients_;
};

}  // namespace cuppers
