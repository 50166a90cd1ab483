#include "cohomology/sieve.hpp"

#include <optional>

#include "cohomology/lanes.hpp"

namespace cuppers {
namespace {

using Trials = Lanes<2>;

// The random sums of the first classes of one side, on the faces that have a meeting.
class Sums {
  public:
    Sums(const Classes& classes, const Marks& faces)
        : classes_(classes), faces_(faces), values_(faces.count(), Trials{}) {}

    void grow_to(Index count) {
        for (; count_ < count; ++count_) {
            const Trials coefficients = Trials::drawn(random_);
            for (const Term term : classes_.cocycles[count_])
                if (term.cell < faces_.count() && faces_(term.cell))
                    values_[term.cell] ^= coefficients;
        }
    }
    Trials operator[](Index face) const { return values_[face]; }

  private:
    const Classes& classes_;
    const Marks& faces_;
    Vec<Trials> values_;
    Index count_ = 0;
    std::mt19937_64 random_;
};

// A worker takes its turns in order, so its sums only grow.
class Sifter {
  public:
    Sifter(Factors factors, const Meetings& fronts, const Meetings& backs, Moves moves)
        : factors_(factors),
          fronts_(fronts),
          backs_(backs),
          moves_(moves),
          right_sums_(factors.right, backs.faces),
          column_(moves.turns.size()) {
        if (!factors.is_square()) left_sums_.emplace(factors.left, fronts.faces);
    }

    bool passes(Turn turn, const Extent& extent) {
        const Classes& own = turn.left ? factors_.left : factors_.right;
        const Index sites = extent(own.deaths[turn.which]);
        if (sites == 0) return false;
        Sums& sums = turn.left ? right_sums_ : *left_sums_;
        sums.grow_to(turn.partners);
        const auto meet = [&](Term, Meeting meeting) {
            if (const Trials value = sums[meeting.other_face]; value.any())
                add(meeting.cell, value);
        };
        (turn.left ? fronts_ : backs_).for_each(own.cocycles[turn.which], sites, meet);
        return reaches_a_birth(sites);
    }

  private:
    void add(Index site, Trials value) { column_.add(moves_.turns[site], value); }

    bool reaches_a_birth(Index sites) {
        bool reaches = false;
        column_.drain([&](Index turn, Trials value) {
            if (reaches) return;
            reaches = moves_.targets[turn].empty();
            for (const Term move : moves_.targets[turn]) {
                if (move.cell >= sites) break;
                add(move.cell, value);
            }
        });
        return reaches;
    }

    Factors factors_;
    const Meetings &fronts_, &backs_;
    Moves moves_;
    std::optional<Sums> left_sums_;
    Sums right_sums_;
    LaneColumn<Trials> column_;  // by turn
};

}  // namespace

Vec<Turn> sift(const Vec<Split>& splits, Factors factors, Moves moves, const Extent& extent,
               int workers) {
    const Meetings fronts(splits, true), backs(splits, false);
    const Vec<Turn> turns = list_turns(factors);
    Vec<char> passes(turns.size());
    PerWorker<Sifter> sifters(workers);
    constexpr std::size_t share = 8;
    parallel_for((turns.size() + share - 1) / share, workers, [&](std::size_t task, int worker) {
        Sifter& sifter = sifters.get(worker, factors, fronts, backs, moves);
        for (std::size_t i = task * share; i < std::min(turns.size(), (task + 1) * share); ++i)
            passes[i] = sifter.passes(turns[i], extent);
    });
    Vec<Turn> passed;
    for (std::size_t i = 0; i < turns.size(); ++i)
        if (passes[i]) passed.push_back(turns[i]);
    return passed;
}

}  // namespace cuppers
