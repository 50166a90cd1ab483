// A persistence module in one degree: its bars, and what gives each a representative.
#pragma once

#include <cmath>

#include "complex/chains.hpp"

namespace cuppers {

// An ordinary bar, by its degree and its position among that degree's bars.
struct Factor {
    Index degree, position;
};

struct Bar {
    double birth, death;
    // In an ordinary module, the cell whose column represents it. Else its place in `cocycles`.
    Index source;
};

struct Module {
    std::size_t degree = 0;
    bool ordinary = false;
    Vec<Bar> bars;  // longest first
    // Unless it is ordinary, these go by a bar's source.
    Lists<Term> cocycles;
    Lists<Factor> factors;
    Vec<Index> birth_cells;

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

    // The positions of the bars that are wanted, in the order of order_by_death.
    template <class Test>
    Vec<Index> choose(Test is_wanted) const {
        Vec<Index> positions;
        for (Index position = 0; position < bars.size(); ++position)
            if (is_wanted(bars[position])) positions.push_back(position);
        order_by_death(positions);
        return positions;
    }
};

// Cochains of one degree, each of which holds until its death. Deaths descend.
struct Classes {
    std::size_t degree = 0;
    Vec<Index> positions;  // what each stands for: as a rule, a bar of some module
    Vec<double> deaths;
    Lists<Term> cocycles;

    Index size() const { return Index(positions.size()); }
    Cochain support() const { return span_of(cocycles.items); }
    void add(Index position, double death, Cochain cocycle) {
        positions.push_back(position);
        deaths.push_back(death);
        cocycles.append(cocycle);
    }
    Classes only(const Marks& kept) const {
        Classes fewer{degree, {}, {}, {}};
        for (Index x = 0; x < size(); ++x)
            if (kept(x)) fewer.add(positions[x], deaths[x], cocycles[x]);
        return fewer;
    }
};

}  // namespace cuppers
