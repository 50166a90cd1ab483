// The products of a simplicial complex, by Alexander–Whitney's and Steenrod's formulas.
#include "complex/complex.hpp"

namespace cuppers {
namespace {

// Two faces of a simplex, as the bits of their vertices.
struct Cut {
    Word front, back;
};

// The vertices are cut into i + 2 blocks that overlap at the cuts, and the blocks go to the two
// faces by turns.
Vec<Cut> cuts_of(Product product) {
    Vec<Cut> cuts;
    Pace pace;
    const auto choose = [&](auto& self, std::size_t vertex, Cut cut, bool to_front) -> void {
        pace.step();
        const std::size_t in_front = count_bits(cut.front), in_back = count_bits(cut.back);
        if (in_front > product.left + 1 || in_back > product.right + 1) return;
        if (vertex > product.degree()) {
            if (in_front == product.left + 1 && in_back == product.right + 1) cuts.push_back(cut);
            return;
        }
        const Cut to_both{cut.front | bit(vertex), cut.back | bit(vertex)};
        const Cut to_one = to_front ? Cut{to_both.front, cut.back} : Cut{cut.front, to_both.back};
        self(self, vertex + 1, to_one, to_front);
        self(self, vertex + 1, to_both, !to_front);
    };
    choose(choose, 0, {0, 0}, true);
    return cuts;
}

class Simplicial final : public Fine {
  public:
    explicit Simplicial(const Complex& complex) : complex_(complex) {}

    void split_core(Wanted wanted, Span<const Index> cells, const Take& take) const override {
        const std::size_t q = wanted.product.degree();
        const Vec<Cut> cuts = cuts_of(wanted.product);
        Vec<Split> some;
        Pace pace;
        for (Index place = 0; place < cells.size(); ++place, pace.step(q * cuts.size())) {
            for (const Cut cut : cuts) {
                const Index front = complex_.face_on(q, cells[place], cut.front);
                if (!wanted.fronts(front)) continue;
                const Index back = complex_.face_on(q, cells[place], cut.back);
                if (wanted.backs(back)) some.push_back({place, front, back, 1});
            }
            if (some.size() >= 4096 || place + 1 == cells.size()) {
                take(span_of(some));
                some.clear();
            }
        }
    }

    Lists<Letter> words(const Marks& kept) const override {
        Lists<Letter> found;
        Pace pace;
        for (Index triangle = 0; triangle < count(2); ++triangle, pace.step()) {
            for (const std::size_t i : {2, 0, 1})
                if (const Index edge = complex_.face(2, triangle, i); kept(edge))
                    found.items.push_back({edge, i == 1});
            found.close();
        }
        return found;
    }

    Index count(std::size_t degree) const override { return complex_[degree].size(); }
    Vec<Split> fine_splits(Wanted wanted) const override {
        return core_splits(wanted, span_of(first_cells(count(wanted.product.degree()))));
    }
    Vec<Term> lift(std::size_t degree, Cochain core, double end) const override {
        return project(degree, core, end);
    }
    Vec<Term> project(std::size_t degree, Cochain fine, double end) const override {
        const Index below = complex_[degree].count_below(end);
        Vec<Term> kept;
        for (const Term term : fine)
            if (term.cell < below) kept.push_back(term);
        return kept;
    }
    Vec<Term> homotopy(std::size_t, Cochain, double) const override { return {}; }

  private:
    const Complex& complex_;
};

}  // namespace

std::shared_ptr<const Fine> fine_of(const Complex& complex) {
    return complex.fine ? complex.fine : std::make_shared<Simplicial>(complex);
}

}  // namespace cuppers
