// A persistence module in one degree: its bars, and what gives each a representative.
#pragma once

#include <cmath>

#include "cohomology/column.hpp"

namespace cuppers {

// An ordinary bar, by its degree and its position among that degree's bars.
struct Factor {
    Index degree, position;
};

struct Bar {
    double birth, death;
    // In an ordinary module, the simplex whose column represents it. Else its place in `cocycles`.
    Index source;
};

struct Module {
    std::size_t degree = 0;
    bool ordinary = false;
    Vec<Bar> bars;  // longest first
    Lists<Term> cocycles;
    Lists<Factor> factors;

    // Puts the bars longest first.
    void sort();
    // Sorts positions by descending death. Products that die together keep the order in which they
    // were found, since a representative is its leading term plus representatives found before it.
    void order_by_death(Vec<Index>& positions) const;
    double last_death() const;

    void list_factors(Index position, Vec<Factor>& out) const {
        if (ordinary) return out.push_back({Index(degree), position});
        const Span<const Factor> own = factors[bars[position].source];
        out.insert(out.end(), own.begin(), own.end());
    }
};

// Some bars of a module with their cocycles, in the order of order_by_death.
struct Classes {
    std::size_t degree = 0;
    Vec<Index> positions;
    Vec<double> deaths;
    Lists<Term> cocycles;

    Index size() const { return Index(positions.size()); }
    Classes only(const Vec<char>& kept) const {
        Classes fewer{degree, {}, {}, {}};
        for (Index x = 0; x < size(); ++x) {
            if (!kept[x]) continue;
            fewer.positions.push_back(positions[x]), fewer.deaths.push_back(deaths[x]);
            Vec<Term>& terms = fewer.cocycles.items;
            terms.insert(terms.end(), cocycles[x].begin(), cocycles[x].end()),
                fewer.cocycles.close();
        }
        return fewer;
    }
};

}  // namespace cuppers
