// The sites of a Screen, and where a reduction takes a unit on each.
#pragma once

#include "cohomology/reduction.hpp"

namespace cuppers {

// The cells from which the birth of a bar can be reached. They are numbered by the earliest birth
// that they reach, so those that matter before some end are the first ones.
struct Sites {
    Vec<Index> cells;    // by site
    Vec<Index> reaches;  // by cell, through the last birth: the earliest birth, or `none`

    // The number of sites that reach a birth before this cell.
    Index count_before(Index beyond) const {
        const auto matters = [&](Index cell) { return reaches[cell] < beyond; };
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

    bool is_birth(Index cell) const { return sites_.reaches[cell] == cell; }

    // From now on only the first so many sites matter. There is at least one.
    void narrow(Index count) { beyond_ = sites_.reaches[sites_.cells[count - 1]] + 1; }

    // Visits the later cells that a unit on this one moves to. It is a site, and no birth.
    template <class Visit>
    void for_each(Index cell, Visit visit) {
        Copy& copy = copies_[cell];
        if (copy.first == none) copy = copy_column(cell);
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
            if (term.cell != cell && sites_.reaches[term.cell] < beyond_)
                terms_.push_back({term.cell, field_.times(term.coefficient, factor)});
            pace_.step();
        });
        return {first, to_index(terms_.size()) - first};
    }

    const Sites& sites_;
    const Reduction<Column>& below_;
    Field field_;
    Index beyond_ = 0;  // the births that matter are before it
    Vec<Copy> copies_;  // by cell
    Vec<Term> terms_;
    Pace pace_;
};

}  // namespace cuppers
