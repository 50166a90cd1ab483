// A cheap test of whether a product is a coboundary, as nearly all are.
//
// Reducing a cocycle moves each entry on to later simplices, and only what lands on the birth of a
// bar is left over. So a simplex from which no birth before the product's end can be reached need
// not be evaluated at all. The rest, the sites, are few, and products are tested on them in
// parallel. The test only spares work: what it lets through is reduced as usual.
#pragma once

#include "cohomology/operations.hpp"
#include "cohomology/reduction.hpp"

namespace cuppers {

template <class Column>
class Screen {
  public:
    // `births` ascend, and are simplices of dimension q. `below` is the reduction of degree q - 1.
    Screen(const Complex& complex, std::size_t q, Index p, const Reduction<Column>& below,
           const Vec<Index>& births)
        : complex_(complex), q_(q), p_(p), below_(below), reached_(complex[q].size(), none) {
        const Index end = births.empty() ? 0 : births.back() + 1;
        for (const Index birth : births) reached_[birth] = birth;
        Pace pace;
        for (Index s = end; s-- > 0; pace.step(8)) {
            Index earliest = reached_[s];
            if (below.owner[s] != none)
                below.for_each_term(below.owner[s], end, [&](Term term) {
                    earliest = std::min(earliest, reached_[term.simplex]);
                });
            if ((reached_[s] = earliest) != none) sites_.push_back(s);
        }
        std::reverse(sites_.begin(), sites_.end());
    }

    // Whether any of the classes, as a left factor, has a value on a site.
    bool meets(const Classes& left) const {
        Vec<char> held(complex_[left.degree].size(), 0);
        for (const Term term : left.cocycles.items) held[term.simplex] = 1;
        return std::any_of(sites_.begin(), sites_.end(), [&](Index s) {
            return held[complex_.face_on(q_, s, front_vertices(left.degree))];
        });
    }

    // The pairs of classes whose product is not a coboundary, in no fixed order.
    Vec<std::pair<Index, Index>> nonzero(const Classes& left, const Classes& right,
                                         const Extent& extent) const {
        if (sites_.empty()) return {};
        const Lists<Term> moves = list_moves();
        Vec<Index> reached, simplices;
        for (const Index s : sites_) reached.push_back(reached_[s]);
        const Vec<Item> order =
            order_by_key(sites_.size(), sites_.back(), [&](Index site) { return reached[site]; });
        for (const Item item : order) simplices.push_back(sites_[id_of(item)]);
        const auto places = [&](double death) {
            const Item first_beyond = make_item(extent(death), 0);
            return Index(std::lower_bound(order.begin(), order.end(), first_beyond) -
                         order.begin());
        };

        struct Tester {
            Tester(std::size_t size, Index prime) : column(size, prime) {}
            Column column;
            Pace pace;
            double death = NAN;
            Index end = 0;
            Vec<std::pair<Index, Index>> found;
        };
        const int workers = workers_for(left.cocycles.items.size() + right.cocycles.items.size());
        PerWorker<Tester> testers(workers);
        const auto test = [&](Index x, Index y, Cochain z, int worker) {
            Tester& tester = testers.get(worker, sites_.size(), p_);
            Column& column = tester.column;
            const double death = std::min(left.deaths[x], right.deaths[y]);
            if (std::exchange(tester.death, death) != death) tester.end = extent(death);
            for (const Term term : z) column.add(id_of(order[term.simplex]), term.coefficient);
            for (Index site; (site = column.pivot()) != none; tester.pace.step(4)) {
                if (moves[site].empty()) return tester.found.emplace_back(x, y), column.clear();
                const Index coefficient = column[site];
                column.remove(site);
                for (const Term move : moves[site]) {
                    if (reached[move.simplex] >= tester.end) break;
                    column.add(move.simplex, column.times(move.coefficient, coefficient));
                }
            }
        };
        cup_products(complex_, p_, left, right, &simplices, places, workers, test);
        Vec<std::pair<Index, Index>> found;
        testers.for_each([&](const Tester& tester) {
            found.insert(found.end(), tester.found.begin(), tester.found.end());
        });
        return found;
    }

  private:
    // For each site, the later ones that a unit there moves to, by the birth that they reach. Only
    // a birth has none.
    Lists<Term> list_moves() const {
        Vec<Index> numbers(reached_.size(), none);
        for (Index site = 0; site < sites_.size(); ++site) numbers[sites_[site]] = site;
        const Column field(0, p_);
        Lists<Term> moves;
        Pace pace;
        for (const Index s : sites_) {
            Index factor = 0;
            if (below_.owner[s] != none)
                below_.for_each_term(below_.owner[s], sites_.back() + 1, [&](Term term) {
                    if (term.simplex == s)
                        factor = field.negated_inverse(term.coefficient);
                    else if (const Index site = numbers[term.simplex]; site != none)
                        moves.items.push_back({site, field.times(term.coefficient, factor)});
                    pace.step(16);
                });
            std::sort(moves.items.data() + moves.start.back(),
                      moves.items.data() + moves.items.size(), [&](Term a, Term b) {
                          return reached_[sites_[a.simplex]] < reached_[sites_[b.simplex]];
                      });
            moves.close();
        }
        return moves;
    }

    const Complex& complex_;
    std::size_t q_;
    Index p_;
    const Reduction<Column>& below_;
    Vec<Index> reached_;  // for each simplex, the earliest birth that it can reach
    Vec<Index> sites_;    // the simplices that reach one, ascending
};

}  // namespace cuppers
