#include "cohomology/sieve.hpp"

#include <functional>
#include <optional>

#include "cohomology/lanes.hpp"

namespace cuppers {
namespace {

using Trials = Lanes<2>;

// The random sums of the first classes of one side, on the faces that have a meeting.
class Sums {
  public:
    Sums(const Classes& classes, const Marks& faces)
        : classes_(classes),
          faces_(faces.count(), std::cref(faces)),
          values_(faces_.size(), Trials{}) {}

    void grow_to(Index count) {
        for (; count_ < count; ++count_) {
            const Trials coefficients = Trials::drawn(random_);
            for (const Term term : classes_.cocycles[count_])
                if (faces_.has(term.cell)) values_[faces_.of(term.cell)] ^= coefficients;
        }
    }
    Trials operator[](Index face) const { return values_[faces_.of(face)]; }

  private:
    const Classes& classes_;
    Places faces_;
    Vec<Trials> values_;
    Index count_ = 0;
    std::mt19937_64 random_;
};

// A worker takes its turns in order, so its sums only grow.
class Sifter {
  public:
    Sifter(Factors factors, const Meetings& fronts, const std::optional<Meetings>& backs,
           const Marks& back_faces, const Sites& sites, const Reduction<ColumnMod2>& below)
        : factors_(factors),
          fronts_(fronts),
          backs_(backs),
          sites_(sites),
          moves_(sites, below, ColumnMod2::field),
          right_sums_(factors.right, back_faces),
          column_(sites.reaches.size()) {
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
                column_.add(sites_.row_of(meeting.cell), value);
        };
        (turn.left ? fronts_ : *backs_).for_each(own.cocycles[turn.which], sites, meet);
        moves_.narrow(sites);
        return reaches_a_birth();
    }

  private:
    bool reaches_a_birth() {
        bool reaches = false;
        column_.drain([&](Index row, Trials value) {
            reaches |= moves_.is_birth(row);
            if (!reaches) moves_.for_each(row, [&](Term move) { column_.add(move.cell, value); });
        });
        return reaches;
    }

    Factors factors_;
    const Meetings& fronts_;
    const std::optional<Meetings>& backs_;  // a square has no turns on the right
    const Sites& sites_;
    Moves<ColumnMod2> moves_;
    std::optional<Sums> left_sums_;
    Sums right_sums_;
    LaneColumn<Trials> column_;
};

}  // namespace

Vec<Turn> sift(const Vec<Split>& splits, Factors factors, const Vec<Turn>& turns,
               const Sites& sites, const Reduction<ColumnMod2>& below, const Extent& extent,
               int workers) {
    const Meetings fronts(splits, true);
    const Marks back_faces = faces_of(splits, false);
    std::optional<Meetings> backs;
    if (!factors.is_square()) backs.emplace(splits, false);
    Vec<char> passes(turns.size());
    PerWorker<Sifter> sifters(workers);
    constexpr std::size_t share = 8;
    parallel_for((turns.size() + share - 1) / share, workers, [&](std::size_t task, int worker) {
        Sifter& sifter = sifters.get(worker, factors, fronts, backs, back_faces, sites, below);
        for (std::size_t i = task * share; i < std::min(turns.size(), (task + 1) * share); ++i)
            passes[i] = accelerated([&] { return sifter.passes(turns[i], extent); });
    });
    Vec<Turn> passed;
    for (std::size_t i = 0; i < turns.size(); ++i)
        if (passes[i]) passed.push_back(turns[i]);
    return passed;
}

}  // namespace cuppers
