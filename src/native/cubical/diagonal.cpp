#include "cubical/diagonal.hpp"

#include <algorithm>
#include <optional>

#include "cubical/flow.hpp"
#include "cubical/pieces.hpp"
#include "cubical/sweep.hpp"
#include "support/hash_index.hpp"
#include "support/sort.hpp"

namespace cuppers::cubical {
namespace {

// Adds up the splits of one cell at a time.
class Tally {
  public:
    explicit Tally(Field field) : field_(field) {}

    void add(Index front, Index back, Index coefficient) {
        const auto [i, is_new] = index_.insert(
            hash_of(Word(front) << 32 | back), to_index(splits_.size()),
            [&](Index k) { return splits_[k].front == front && splits_[k].back == back; });
        if (is_new)
            splits_.push_back({none, front, back, coefficient});
        else
            splits_[i].coefficient = field_.plus(splits_[i].coefficient, coefficient);
    }

    void move_to(Lists<Split>& out, Index cell) {
        for (const Split split : splits_)
            if (split.coefficient != 0)
                out.items.push_back({cell, split.front, split.back, split.coefficient});
        out.close();
        if (!splits_.empty()) index_.clear();
        splits_.clear();
    }

  private:
    Field field_;
    HashIndex index_;  // of splits
    Vec<Split> splits_;
};

class Splitter {
  public:
    Splitter(const Morse& morse, const std::vector<Vec<Cut>>& cuts, Flow& fronts, Flow& backs)
        : morse_(morse),
          cuts_(cuts),
          fronts_(fronts),
          backs_(backs),
          sweep_(morse, Way::down),
          tally_(morse.field) {}

    void split(Cube critical, Index place, Lists<Split>& out) {
        const CubeTerm whole{critical, 1};
        for (const CubeTerm& term : sweep_.complete({&whole, &whole + 1}))
            for (const Cut& cut : cuts_[term.cube.axes]) add(term, cut);
        tally_.move_to(out, place);
    }

  private:
    void add(CubeTerm term, const Cut& cut) {
        pace_.step();
        const Flowed front = fronts_.of(face_of(morse_.grid, term.cube, cut.front, cut.front_far));
        if (front.terms.empty()) return;
        const Flowed back = backs_.of(face_of(morse_.grid, term.cube, cut.back, cut.back_far));
        const Field field = morse_.field;
        const bool negative = cut.negative != (front.negative != back.negative);
        const Index factor = field.negated_if(negative, term.coefficient);
        for (const Term y : back.terms) {
            const Index multiple = field.times(factor, y.coefficient);
            for (const Term x : front.terms)
                tally_.add(x.cell, y.cell, field.times(multiple, x.coefficient));
            pace_.step(front.terms.size());
        }
    }

    const Morse& morse_;
    const std::vector<Vec<Cut>>& cuts_;
    Flow::Follower fronts_, backs_;
    Sweep sweep_;
    Tally tally_;
    Pace pace_;
};

}  // namespace

// A cube is a product of edges e from 0 to 1, with Δ_0 e = 0 ⊗ e + e ⊗ 1 and Δ_1 e = e ⊗ e. And
// Δ_i (A ⊗ B) is the sum of Δ_j A ⊗ T^j Δ_(i - j) B, where T swaps the two sides. For i = 0 that is
// Serre's formula, whose sign is that of the permutation (front, back).
Vec<Cut> cuts_of(Axes axes, Product product) {
    Vec<Cut> cuts;
    const auto choose = [&](auto& self, Axes rest, Cut cut) -> void {
        if (count_bits(cut.front) > product.left || count_bits(cut.back) > product.right) return;
        if (rest == 0) {
            if (count_bits(cut.front & cut.back) == product.i) cuts.push_back(cut);
            return;
        }
        const Axes axis = only(lowest_bit(rest));
        const bool swapped = count_bits(cut.front & cut.back) % 2 == 1;
        Cut to_front = cut, to_back = cut, to_both = cut;
        to_front.front |= axis;
        to_front.back_far |= swapped ? 0 : axis;
        to_front.negative ^= count_bits(cut.back) % 2 == 1;
        to_back.back |= axis;
        to_back.front_far |= swapped ? axis : 0;
        to_both.front |= axis;
        to_both.back |= axis;
        for (const Cut& longer : {to_front, to_back, to_both}) self(self, rest ^ axis, longer);
    };
    choose(choose, axes, Cut{});
    return cuts;
}

Lists<Split> splits_of(const Morse& morse, Wanted wanted, Span<const Index> cells) {
    if (cells.empty()) return {};
    const Product product = wanted.product;
    const Cells& whole = morse.cells[product.degree()];
    std::vector<Vec<Cut>> cuts(morse.grid.all + 1);
    for (const Axes axes : morse.grid.spans(product.degree())) cuts[axes] = cuts_of(axes, product);
    Flow fronts(morse, product.left, Way::down, &wanted.fronts);
    std::optional<Flow> backs;
    if (product.right != product.left || !(wanted.backs == wanted.fronts))
        backs.emplace(morse, product.right, Way::down, &wanted.backs);

    const Vec<Item> order = order_by_key(cells.size(), Index(whole.cubes.size()),
                                         [&](Index k) { return whole.listed[cells[k]]; });
    const std::size_t share = std::clamp<std::size_t>(cells.size() / 64, 1, 4096);
    std::vector<Lists<Split>> found((cells.size() + share - 1) / share);
    const int workers = workers_for(morse.grid.places);
    PerWorker<Splitter> splitters(workers);
    parallel_for(found.size(), workers, [&](std::size_t task, int worker) {
        Splitter& splitter = splitters.get(worker, morse, cuts, fronts, backs ? *backs : fronts);
        for (std::size_t k = task * share; k < std::min(cells.size(), (task + 1) * share); ++k)
            splitter.split(whole.cubes[key_of(order[k])], id_of(order[k]), found[task]);
    });
    return rearranged(found, share, [&](std::size_t k) { return id_of(order[k]); });
}

}  // namespace cuppers::cubical
