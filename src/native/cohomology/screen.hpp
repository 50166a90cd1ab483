// A cheap test of whether a product is a coboundary, as nearly all are.
//
// Reducing a cocycle moves each entry on to later cells, and only what lands on the birth of a bar
// is left over. So a cell from which no birth before the product's end can be reached need not be
// evaluated at all. The rest, the sites, are few, and products are tested on them in parallel. The
// test only spares work: what it lets through is reduced as usual.
//
// Sites are numbered by the earliest birth that they reach, so those that matter before some end
// are the first ones.
#pragma once

#include "cohomology/ordinary.hpp"
#include "cohomology/sieve.hpp"

namespace cuppers {

template <class Column>
class Screen {
  public:
    // For products in degree q that end by `until`.
    Screen(const Ordinary<Column>& whole, std::size_t q, double until)
        : whole_(whole), layer_(whole.complex[q]), below_(*whole.below(q)) {
        Vec<Index> births = whole.births(q);
        const Index last = layer_.count_below(until, whole.min_length);
        births.erase(std::lower_bound(births.begin(), births.end(), last), births.end());
        if (!births.empty()) find_sites(births);
    }

    // The splits of the sites on which a class of the left has a value.
    Vec<Split> splits(const Classes& left, const Marks& backs, std::size_t right_degree) const {
        const Marks fronts = whole_.marks(left);
        return whole_.fine->core_splits({{left.degree, right_degree}, fronts, backs},
                                        span_of(cells_));
    }

    // The pairs of classes whose product is not a coboundary, in no fixed order.
    Vec<std::pair<Index, Index>> nonzero(const Vec<Split>& splits, Factors factors,
                                         const Extent& extent) const {
        const Lists<Term> moves = list_moves();
        const Extent sites_before = [&](double end) { return extent(end) ? count_sites(end) : 0; };
        const int workers =
            workers_for(factors.left.support().size() + factors.right.support().size());
        PerWorker<Tester> testers(workers);
        const auto test = [&](Index x, Index y, Cochain z, int worker) {
            Tester& tester = testers.get(worker, *this, moves);
            if (tester.is_nonzero(z, factors.end(x, y))) tester.found.emplace_back(x, y);
        };
        const bool is_crowded = std::min(factors.left.size(), factors.right.size()) > crowd;
        const Vec<Turn> turns = whole_.field.p == 2 && is_crowded
                                    ? sift(splits, factors, {turns_, moves}, sites_before, workers)
                                    : list_turns(factors);
        cup_products(splits, whole_.field, factors, turns, sites_before, workers, test);
        Vec<std::pair<Index, Index>> found;
        testers.for_each([&](const Tester& tester) {
            found.insert(found.end(), tester.found.begin(), tester.found.end());
        });
        return found;
    }

  private:
    // With no more classes than this on a side, a sieve saves nothing.
    static constexpr Index crowd = 32;

    class Tester {
      public:
        Tester(const Screen& screen, const Lists<Term>& moves)
            : screen_(screen), moves_(moves), column_(screen.cells_.size(), screen.whole_.field) {}

        // `z` has its terms on sites.
        bool is_nonzero(Cochain z, double end) {
            if (std::exchange(end_, end) != end) sites_ = screen_.count_sites(end);
            for (const Term term : z) column_.add(screen_.turns_[term.cell], term.coefficient);
            for (Index turn; (turn = column_.pivot()) != none; pace_.step(4)) {
                if (moves_[turn].empty()) {
                    column_.clear();
                    return true;
                }
                const Index coefficient = column_[turn];
                column_.remove(turn);
                for (const Term move : moves_[turn]) {
                    if (move.cell >= sites_) break;
                    column_.add(screen_.turns_[move.cell],
                                column_.field.times(move.coefficient, coefficient));
                }
            }
            return false;
        }

        Vec<std::pair<Index, Index>> found;

      private:
        const Screen& screen_;
        const Lists<Term>& moves_;
        Column column_;  // by turn
        double end_ = NAN;
        Index sites_ = 0;  // those that matter before end_
        Pace pace_;
    };

    void find_sites(const Vec<Index>& births) {
        const Index end = births.back() + 1;
        Vec<Index> birth_reached(layer_.size(), none), ascending;
        for (const Index birth : births) birth_reached[birth] = birth;
        Pace pace;
        for (Index cell = end; cell-- > 0; pace.step(8)) {
            Index earliest = birth_reached[cell];
            if (below_.owner[cell] != none)
                below_.for_each_term(below_.owner[cell], end, [&](Term term) {
                    earliest = std::min(earliest, birth_reached[term.cell]);
                });
            birth_reached[cell] = earliest;
            if (earliest != none) ascending.push_back(cell);
        }
        std::reverse(ascending.begin(), ascending.end());
        const auto birth_of = [&](Index turn) { return birth_reached[ascending[turn]]; };
        for (const Item item : order_by_key(ascending.size(), end, birth_of)) {
            births_.push_back(key_of(item));
            turns_.push_back(id_of(item));
            cells_.push_back(ascending[id_of(item)]);
        }
    }

    // The sites from which the birth of a bar that ends then can be reached.
    Index count_sites(double end) const {
        const Index beyond = layer_.count_below(end, whole_.min_length);
        return Index(std::lower_bound(births_.begin(), births_.end(), beyond) - births_.begin());
    }

    // For each turn, the ascending sites that a unit there moves to. Only a birth has none.
    Lists<Term> list_moves() const {
        Vec<Index> site_of(layer_.size(), none), cell_by_turn(cells_.size());
        for (Index site = 0; site < cells_.size(); ++site) {
            site_of[cells_[site]] = site;
            cell_by_turn[turns_[site]] = cells_[site];
        }
        Column targets(cells_.size(), whole_.field);
        Lists<Term> moves;
        Pace pace;
        for (const Index cell : cell_by_turn) {
            Index factor = 0;
            if (below_.owner[cell] != none)
                below_.for_each_term(below_.owner[cell], cell_by_turn.back() + 1, [&](Term term) {
                    if (term.cell == cell)
                        factor = targets.field.canceller(1, term.coefficient);
                    else if (const Index site = site_of[term.cell]; site != none)
                        targets.add(site, targets.field.times(term.coefficient, factor));
                    pace.step(16);
                });
            targets.list(moves.items, none);
            moves.close();
        }
        return moves;
    }

    const Ordinary<Column>& whole_;
    const Layer& layer_;
    const Reduction<Column>& below_;
    // For each site: its cell, the earliest birth that it reaches, and its turn in a reduction,
    // which is its rank among the cells of the sites.
    Vec<Index> cells_, births_, turns_;
};

}  // namespace cuppers
