// Where each cube of one dimension ends up along the pairs: a chain of critical cells.
//
// Paths branch and merge, so the chain of every cube on the way is remembered, and most cubes share
// theirs with the next. Workers share that memory. Two may find one chain at once, and they agree.
#pragma once

#include <atomic>
#include <mutex>

#include "complex/chains.hpp"
#include "cubical/morse.hpp"

namespace cuppers::cubical {

// A stored chain, by ascending cells, or its negative.
struct Flowed {
    Span<const Term> terms;
    bool negative;
};

class Flow {
  public:
    // Going down, it is the chain map onto the core. Going up, it is that of cochains. If `kept`
    // is given, the cells that it does not mark count as 0.
    Flow(const Morse& morse, std::size_t degree, Way way, const Marks* kept = nullptr);

    // What one worker follows the flow with.
    class Follower {
      public:
        explicit Follower(Flow& flow) : flow_(flow), morse_(flow.morse_) {}

        Flowed of(Cube cube) { return flow_.read(follow(cube)); }
        // The flow of the boundary of a cube, or going up of its coboundary. It lasts until the
        // next call.
        Span<const Term> around(Cube cube);

      private:
        friend Flow;

        Index follow(Cube cube);
        void add(Index name);
        Index store(Span<const Term> terms);

        Flow& flow_;
        const Morse& morse_;
        Vec<Cube> stack_;
        Vec<Index> parts_, sides_;
        Chain sum_;
        Index next_ = 0, end_ = 0;  // the room that is left in this worker's page
        Pace pace_;
    };

  private:
    // A chain's name is twice its place in the pages, plus 1 for its negative.
    static constexpr Index unknown = 0, nothing = 2;
    static constexpr Index page_size = 1 << 13, most_pages = 1 << 18;

    static bool is_nothing(Index name) { return name / 2 == nothing / 2; }

    // The term before a chain holds its length.
    Term* at(Index place) const { return &pages_[place / page_size][place % page_size]; }
    Flowed read(Index name) const {
        if (is_nothing(name)) return {};
        const Term* const head = at(name / 2);
        return {{head + 1, head + 1 + head->cell}, name % 2 == 1};
    }
    std::atomic<Index>& name_of(Cube cube) { return names_[morse_.grid.number(cube)]; }
    Index known(Cube cube) {
        const Fate fate = morse_.pairing[cube];
        if (!fate.critical() && !morse_.leads_on(cube, fate, way_)) return nothing;
        return name_of(cube).load(std::memory_order_acquire);
    }
    // Returns the place of a new page that holds so many terms.
    Index open_page(std::size_t terms);

    const Morse& morse_;
    Way way_;
    Vec<std::atomic<Index>> names_;
    Vec<Term*> pages_;
    std::mutex mutex_;
    std::vector<Vec<Term>> owned_;
};

}  // namespace cuppers::cubical
