// The sites of a Screen, and where a reduction takes a unit on each.
#pragma once

#include "cohomology/reduction.hpp"

namespace cuppers {

// Numbers some of the cells in their order, so that an array need have room for those alone.
class Places {
  public:
    Places() = default;
    template <class IsChosen>
    Places(Index count, IsChosen is_chosen) : blocks_(words_for(count), Block{0, 0}) {
        for (Index cell = 0; cell < count; ++cell)
            blocks_[cell >> 6].chosen |= is_chosen(cell) ? bit(cell) : 0;
        for (Block& block : blocks_)
            block.before = std::exchange(size_, size_ + count_bits(block.chosen));
    }

    Index size() const { return size_; }
    bool has(Index cell) const {
        return cell >> 6 < blocks_.size() && blocks_[cell >> 6].chosen & bit(cell);
    }
    Index of(Index cell) const {
        const Block block = blocks_[cell >> 6];
        return block.before + count_bits(block.chosen & (bit(cell) - 1));
    }

  private:
    struct Block {
        Word chosen;
        Index before;
    };

    Vec<Block> blocks_;
    Index size_ = 0;
};

// The cells from which the birth of a bar can be reached. They are numbered by the earliest birth
// that they reach, so those that matter before some end are the first ones. A site's row is
// its place among them all in the order of the cells.
struct Sites {
    Vec<Index> cells;  // by site
    Places rows;
    Vec<Index> ascending, reaches;  // by row: the cell, and the earliest birth that it reaches

    Index row_of(Index site) const { return rows.of(cells[site]); }

    // The number of sites that reach a birth before this cell.
    Index count_before(Index beyond) const {
        const auto matters = [&](Index cell) { return reaches[rows.of(cell)] < beyond; };
        return Index(std::partition_point(cells.begin(), cells.end(), matters) - cells.begin());
    }
};

// A worker's own copy of the columns of R that it has used, on the sites that still matter. A
// worker takes its turns by descending end, so ever fewer do.
template <class Column>
class Moves {
  public:
    Moves(const Sites& sites, const Reduction<Column>& below, Field field)
        : sites_(sites),
          below_(below),
          field_(field),
          copies_(sites.reaches.size(), Copy{none, 0}) {}

    bool is_birth(Index row) const { return sites_.reaches[row] == sites_.ascending[row]; }

    // From now on only the first so many sites matter. There is at least one.
    void narrow(Index count) { beyond_ = sites_.reaches[sites_.row_of(count - 1)] + 1; }

    // Visits the later rows that a unit on this one moves to. It is no birth.
    template <class Visit>
    void for_each(Index row, Visit visit) {
        Copy& copy = copies_[row];
        if (copy.first == none) copy = copy_column(sites_.ascending[row]);
        const Index* const reaches = sites_.reaches.data();
        const Index beyond = beyond_;
        Term* const first = terms_.data() + copy.first;
        Term* last = first + copy.size;
        for (Term* term = first; term != last;) {
            if (reaches[term->cell] < beyond)
                visit(*term++);
            else
                *term = *--last;
        }
        copy.size = Index(last - first);
    }

  private:
    struct Copy {
        Index first, size;  // among terms_
    };

    Copy copy_column(Index cell) {
        const Index first = to_index(terms_.size()), owner = below_.owner[cell];
        const Index factor = field_.canceller(1, below_.leading(owner));
        below_.for_each_term(owner, beyond_, [&](Term term) {
            pace_.step();
            if (term.cell == cell || !sites_.rows.has(term.cell)) return;
            if (const Index row = sites_.rows.of(term.cell); sites_.reaches[row] < beyond_)
                terms_.push_back({row, field_.times(term.coefficient, factor)});
        });
        return {first, to_index(terms_.size()) - first};
    }

    const Sites& sites_;
    const Reduction<Column>& below_;
    Field field_;
    Index beyond_ = 0;  // the births that matter are before it
    Vec<Copy> copies_;  // by row
    Vec<Term> terms_;
    Pace pace_;
};

}  // namespace cuppers
