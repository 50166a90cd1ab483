// Cohomology operations on cochains. Each combines only cocycles that meet on some split. What they
// emit comes by descending end, as Echelon needs it.
#pragma once

#include <functional>

#include "cohomology/module.hpp"
#include "complex/fine.hpp"

namespace cuppers {

// How many of the first cells a cochain is wanted on if it lives until `end`; 0 skips it.
using Extent = std::function<Index(double end)>;

// The two sides of some products. Where they are one object, y ⌣ x is left out beside x ⌣ y, as the
// two agree up to sign in cohomology.
struct Factors {
    const Classes &left, &right;

    bool is_square() const { return &left == &right; }
    double end(Index x, Index y) const { return std::min(left.deaths[x], right.deaths[y]); }
};

// A class's turn to be multiplied by the first `partners` of the other side, which outlive it.
struct Turn {
    bool left;
    Index which, partners;
};

// A pair is multiplied at the turn of the factor that dies first.
Vec<Turn> list_turns(Factors factors);

// The fronts of some splits, or their backs.
Marks faces_of(const Vec<Split>& splits, bool left);

// A split, as one of its faces sees it.
struct Meeting {
    Index cell, other_face, coefficient;
};

// The splits, by the face on which one side is evaluated.
class Meetings {
  public:
    Meetings(const Vec<Split>& splits, bool left);

    // Calls visit(term, meeting) where the cocycle has a term on the face of a cell before `end`.
    template <class Visit>
    void for_each(Cochain cocycle, Index end, Visit visit) const {
        for (const Term term : cocycle) {
            if (term.cell >= faces.count() || !faces(term.cell)) continue;
            for (const Meeting meeting : by_face_[term.cell]) {
                if (meeting.cell >= end) break;
                visit(term, meeting);
            }
        }
    }

    const Marks faces;  // those that have a meeting

  private:
    Lists<Meeting> by_face_;
};

using EmitProduct = std::function<void(Index x, Index y, Cochain, int worker)>;

// Emits each left[x] ⌣ right[y] that has a term on these splits, whose cells must ascend unless the
// extent is `none`. With more than one worker, it emits in no fixed order.
void cup_products(const Vec<Split>& splits, Field field, Factors factors, const Extent& extent,
                  int workers, const EmitProduct& emit);

// The same for these turns alone.
void cup_products(const Vec<Split>& splits, Field field, Factors factors, const Vec<Turn>& turns,
                  const Extent& extent, int workers, const EmitProduct& emit);

// Emits each Sq^i of a class that has a term, mod 2. `faces` is the number of cells in their
// degree, which is at least i.
void steenrod_squares(const Fine& fine, Index faces, std::size_t i, const Classes& classes,
                      const Extent& extent, const std::function<void(Index x, Cochain)>& emit);

}  // namespace cuppers
