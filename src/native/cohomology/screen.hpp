// A cheap test of whether a product is a coboundary, as nearly all are.
//
// Reducing a cocycle moves each entry on to later cells, and only what lands on the birth of a bar
// is left over. So a cell from which no birth before the product's end can be reached need not be
// evaluated at all. The rest, the sites, are few, and products are tested on them in parallel. The
// test only spares work: what it lets through is reduced as usual.
#pragma once

#include <type_traits>

#include "cohomology/ordinary.hpp"
#include "cohomology/sieve.hpp"

namespace cuppers {

template <class Column>
class Screen {
  public:
    // For products in degree q that can be born only with these cells, which ascend. There are
    // some.
    Screen(const Ordinary<Column>& whole, std::size_t q, const Vec<Index>& births)
        : whole_(whole), layer_(whole.complex[q]), below_(*whole.below(q)) {
        find_sites(births);
    }

    // Like Ordinary::classes, for the products of a module with itself. It keeps only the terms
    // that a site sees while the class lives, and only the classes that have some.
    Classes seen_classes(const Module& module, const Vec<Index>& positions, double until) const {
        const std::size_t q = module.degree;
        const Marks all(whole_.complex[q].size(), true);
        Vec<Index> first_site(all.count(), none);
        const auto see = [&](Span<const Split> splits) {
            for (const Split split : splits)
                for (const Index face : {split.front, split.back})
                    first_site[face] = std::min(first_site[face], split.cell);
        };
        whole_.fine->split_core({{q, q}, all, all}, span_of(sites_.cells), see);

        Classes seen{q, {}, {}, {}};
        Column work(all.count(), whole_.field);
        Vec<Term> terms;
        Pace pace;
        for (const Index position : positions) {
            const Bar& bar = module.bars[position];
            terms.clear();
            whole_.list_cocycle(module, bar, until, work, terms);
            pace.step(terms.size());
            const Index sites = count_sites(bar.death);
            const auto is_unseen = [&](Term term) { return first_site[term.cell] >= sites; };
            terms.erase(std::remove_if(terms.begin(), terms.end(), is_unseen), terms.end());
            if (!terms.empty()) seen.add(position, bar.death, span_of(terms));
        }
        return seen;
    }

    // The splits of the sites on which a class of the left has a value.
    Vec<Split> splits(const Classes& left, const Marks& backs, std::size_t right_degree) const {
        const Marks fronts = whole_.marks(left);
        return whole_.fine->core_splits({{left.degree, right_degree}, fronts, backs},
                                        span_of(sites_.cells));
    }

    // The pairs of classes whose product is not a coboundary, in no fixed order.
    Vec<std::pair<Index, Index>> nonzero(const Vec<Split>& splits, Factors factors,
                                         const Extent& extent) const {
        const Extent sites_before = [&](double end) { return extent(end) ? count_sites(end) : 0; };
        const int workers =
            workers_for(factors.left.support().size() + factors.right.support().size());
        PerWorker<Tester> testers(workers);
        const auto test = [&](Index x, Index y, Cochain z, int worker) {
            Tester& tester = testers.get(worker, *this);
            if (accelerated([&] { return tester.is_nonzero(z, factors.end(x, y)); }))
                tester.found.emplace_back(x, y);
        };
        Vec<Turn> turns = list_turns(factors);
        if constexpr (std::is_same_v<Column, ColumnMod2>)
            if (std::min(factors.left.size(), factors.right.size()) > crowd)
                turns = sift(splits, factors, turns, sites_, below_, sites_before, workers);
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
        explicit Tester(const Screen& screen)
            : screen_(screen),
              moves_(screen.sites_, screen.below_, screen.whole_.field),
              column_(screen.sites_.reaches.size(), screen.whole_.field) {}

        // `z` has its terms on sites.
        bool is_nonzero(Cochain z, double end) {
            if (std::exchange(end_, end) != end) moves_.narrow(screen_.count_sites(end));
            for (const Term term : z)
                column_.add(screen_.sites_.row_of(term.cell), term.coefficient);
            for (Index row; (row = column_.pivot()) != none; pace_.step(4)) {
                if (moves_.is_birth(row)) {
                    column_.clear();
                    return true;
                }
                const Index coefficient = column_[row];
                column_.remove(row);
                moves_.for_each(row, [&](Term move) {
                    column_.add(move.cell, column_.field.times(move.coefficient, coefficient));
                });
            }
            return false;
        }

        Vec<std::pair<Index, Index>> found;

      private:
        const Screen& screen_;
        Moves<Column> moves_;
        Column column_;
        double end_ = NAN;
        Pace pace_;
    };

    void find_sites(const Vec<Index>& births) {
        const Index end = births.back() + 1;
        Vec<Index> reaches(end, none);
        for (const Index birth : births) reaches[birth] = birth;
        Vec<Index>& ascending = sites_.ascending;
        Pace pace;
        for (Index cell = end; cell-- > 0; pace.step(8)) {
            Index earliest = reaches[cell];
            if (below_.owner[cell] != none)
                below_.visit_terms(below_.owner[cell], [&](Term term) {
                    if (term.cell >= std::min(earliest, end)) return false;  // none reaches back
                    earliest = std::min(earliest, reaches[term.cell]);
                    return true;
                });
            reaches[cell] = earliest;
            if (earliest != none) ascending.push_back(cell);
        }
        std::reverse(ascending.begin(), ascending.end());
        sites_.rows = Places(end, [&](Index cell) { return reaches[cell] != none; });
        for (const Index cell : ascending) sites_.reaches.push_back(reaches[cell]);
        const auto birth_of = [&](Index row) { return sites_.reaches[row]; };
        for (const Item item : order_by_key(ascending.size(), end, birth_of))
            sites_.cells.push_back(ascending[id_of(item)]);
    }

    // The sites from which the birth of a bar that ends then can be reached.
    Index count_sites(double end) const {
        return sites_.count_before(layer_.count_below(end, whole_.min_length));
    }

    const Ordinary<Column>& whole_;
    const Layer& layer_;
    const Reduction<Column>& below_;
    Sites sites_;
};

}  // namespace cuppers
