#include "cohomology/triple_sieve.hpp"

#include "cohomology/lanes.hpp"

namespace cuppers {
namespace {

class TripleSifter {
  public:
    TripleSifter(const Complex& complex, Presentation& presentation,
                 const Reduction<ColumnMod2>& below)
        : complex_(complex),
          presentation_(presentation),
          below_(below),
          edges_(presentation.edges(), OnEdge{}),
          cells_(complex[2].size(), OnCell{}),
          first_(cells_.size()),
          second_(cells_.size()),
          work_(edges_.size()) {}

    // Takes the next turn, and returns whether any of its pairs has a residue.
    bool add_loop(Cochain loop, double death) {
        end_ = complex_[2].count_below(death);
        presentation_.start(end_);
        const Trials x = Trials::drawn(random_), y = Trials::drawn(random_),
                     z = Trials::drawn(random_);
        for (const Term term : loop) {
            OnEdge& edge = edges_[term.cell];
            edge.x ^= x;
            edge.y ^= y;
            edge.z ^= z;
            presentation_.touch(term.cell);
        }
        for (const Index cell : presentation_.touched()) multiply(cell);
        const Index edges = complex_[1].count_below(death);
        const bool has_residue = solve(first_, &OnEdge::xy, edges);
        return solve(second_, &OnEdge::yz, edges) || has_residue;
    }

    // Whether any of its triples has one.
    bool evaluate() {
        for (const Index cell : presentation_.touched()) evaluate(cell);
        return cancel_all(first_, [](Index, const Trials&) {});
    }

  private:
    using Trials = Lanes<4>;
    using Columns = LaneColumn<Trials>;

    // The three sums, and the primitives of the products of the first two and the last two.
    struct OnEdge {
        Trials x, y, z, xy, yz;
    };
    // Those products, and the value of the triple, as they last were.
    struct OnCell {
        Trials xy, yz, value;
    };

    static void note(Columns& changes, Index cell, Trials& last, const Trials& now) {
        if (const Trials change = std::exchange(last, now) ^ now; change.any())
            changes.add(cell, change);
    }

    void multiply(Index cell) {
        Trials x{}, y{}, xy{}, yz{};
        for (const Letter letter : presentation_.words[cell]) {
            const OnEdge& edge = edges_[letter.edge];
            const Trials& backwards = directions_[letter.inverse];
            xy ^= (x ^ (edge.x & backwards)) & edge.y;
            yz ^= (y ^ (edge.y & backwards)) & edge.z;
            x ^= edge.x;
            y ^= edge.y;
        }
        note(first_, cell, cells_[cell].xy, xy);
        note(second_, cell, cells_[cell].yz, yz);
        pace_.step(8 * presentation_.words[cell].size());
    }

    void evaluate(Index cell) {
        Trials x{}, z{}, value{};
        for (const Letter letter : presentation_.words[cell]) {
            const OnEdge& edge = edges_[letter.edge];
            const Trials tail = x ^ (edge.x & directions_[letter.inverse]);
            const Trials head = z ^ (edge.z & directions_[!letter.inverse]);
            value ^= (tail & edge.yz) ^ ((edge.xy ^ (tail & edge.y)) & head);
            x ^= edge.x;
            z ^= edge.z;
        }
        note(first_, cell, cells_[cell].value, value);
        pace_.step(8 * presentation_.words[cell].size());
    }

    // As Reduction::cancel_all. It calls use(column, value), and returns whether there is a
    // residue.
    template <class Use>
    bool cancel_all(Columns& changes, Use use) {
        bool has_residue = false;
        changes.drain([&](Index row, const Trials& value) {
            const Index owner = below_.owner[row];
            has_residue |= owner == none;
            if (owner == none) return;
            below_.for_each_term(owner, end_, [&](Term term) {
                if (term.cell != row) changes.add(term.cell, value);
                pace_.step();
            });
            use(owner, value);
        });
        return has_residue;
    }

    // Adds to a primitive what cancels these changes, on the first so many edges.
    bool solve(Columns& changes, Trials OnEdge::* primitive, Index edges) {
        const bool has_residue =
            cancel_all(changes, [&](Index owner, const Trials& value) { work_.add(owner, value); });
        work_.drain([&](Index edge, const Trials& value) {
            edges_[edge].*primitive ^= value;
            presentation_.touch(edge);
            for (const Term step : below_.steps(edge))
                if (step.cell < edges) work_.add(step.cell, value);
            pace_.step(below_.steps(edge).size());
        });
        return has_residue;
    }

    const Complex& complex_;
    Presentation& presentation_;
    const Reduction<ColumnMod2>& below_;
    const Trials directions_[2] = {Trials{}, Trials::all()};
    Vec<OnEdge> edges_;
    Vec<OnCell> cells_;
    Columns first_, second_, work_;
    Index end_ = 0;
    std::mt19937_64 random_;
    Pace pace_;
};

}  // namespace

Worthwhile sift_triples(const Complex& complex, Presentation& presentation,
                        const Reduction<ColumnMod2>& below, const Classes& loops) {
    TripleSifter sifter(complex, presentation, below);
    Worthwhile found{0, Marks(loops.size(), false)};
    bool has_triples = false;
    Pace pace;
    for (Index turn = 0; turn < loops.size(); ++turn, pace.step(256, turn, loops.size())) {
        const bool passes = accelerated([&] {
            if (sifter.add_loop(loops.cocycles[turn], loops.deaths[turn])) found.pairs = turn + 1;
            return sifter.evaluate();
        });
        if (!passes) continue;
        found.triples.mark(turn);
        found.pairs = turn + 1;
        has_triples = true;
    }
    if (!has_triples) found.pairs = 0;
    return found;
}

}  // namespace cuppers
