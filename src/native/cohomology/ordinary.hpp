// The reductions of every degree through maxdim, and the ordinary bars and cocycles read off them.
#pragma once

#include "cohomology/module.hpp"
#include "cohomology/reduction.hpp"

namespace cuppers {

template <class Column>
class Ordinary {
  public:
    Ordinary(const Complex& reduced, std::size_t maxdim, Index prime, bool is_relative)
        : complex(reduced), p(prime), relative(is_relative) {
        job().begin("reducing");
        reductions_.reserve(maxdim + 1);
        for (std::size_t q = 0; q <= maxdim; ++q) {
            if (q == 0 && !relative)
                reductions_.push_back(Reduction<Column>::of_components(complex, p));
            else
                reductions_.emplace_back(complex, q, p, below(q));
            modules.push_back(read_bars(q));
        }
    }

    const Reduction<Column>* below(std::size_t q) const {
        return q == 0 ? nullptr : &reductions_[q - 1];
    }

    // Of the absolute class born with this simplex. Above maxdim it is not known, and so +∞.
    double death(std::size_t q, Index simplex) const {
        const Index pivot = q < reductions_.size() ? reductions_[q].pivot[simplex] : none;
        return pivot == none ? INFINITY : complex[q + 1].values[pivot];
    }

    // The simplices before `until` that give birth to a bar of degree q, or above maxdim may do so.
    Vec<Index> births(std::size_t q, double until) const {
        Vec<Index> found;
        for (Index s = 0, end = complex[q].count_below(until); s < end; ++s)
            if (below(q)->owner[s] == none && complex[q].values[s] < death(q, s))
                found.push_back(s);
        return found;
    }

    // An absolute cocycle is cut off at its death or at `until`; a relative one is whole.
    void list_cocycle(const Module& module, const Bar& bar, double until, Column& work,
                      Vec<Term>& out) const {
        const std::size_t q = module.degree;
        const Index end = relative ? none : complex[q].count_below(std::min(until, bar.death));
        if (!module.ordinary) {
            for (const Term term : module.cocycles[bar.source])
                if (term.simplex < end) out.push_back(term);
        } else if (relative && bar.birth > -INFINITY) {
            below(q)->add_to(work, bar.source, 1, none), work.list(out, none);
        } else {
            reductions_[q].list_cocycle(bar.source, end, work, out);
        }
    }

    // The bars that are wanted, with their cocycles up to `until`.
    template <class Wanted>
    Classes classes(const Module& module, double until, Wanted wanted) const {
        Classes found;
        found.degree = module.degree;
        for (Index i = 0; i < module.bars.size(); ++i)
            if (wanted(module.bars[i])) found.positions.push_back(i);
        if (found.size() == 0) return found;
        module.order_by_death(found.positions);

        Column work(complex[module.degree].size(), p);
        Pace pace;
        for (const Index position : found.positions) {
            found.deaths.push_back(module.bars[position].death);
            list_cocycle(module, module.bars[position], until, work, found.cocycles.items);
            found.cocycles.close(), pace.step(found.cocycles[found.cocycles.size() - 1].size());
        }
        return found;
    }

    const Complex& complex;
    const Index p;
    const bool relative;
    std::vector<Module> modules;

  private:
    // In H*(K, K_t), an absolute bar [b, ∞) is [-∞, b), and a finite one moves up a degree.
    Module read_bars(std::size_t q) const {
        Module module;
        module.degree = q, module.ordinary = true;
        for (Index s = 0; s < complex[q].size(); ++s) {
            if (q > 0 && below(q)->owner[s] != none) continue;
            const double birth = complex[q].values[s], end = death(q, s);
            if (!relative && birth < end) module.bars.push_back({birth, end, s});
            if (relative && end == INFINITY) module.bars.push_back({-INFINITY, birth, s});
        }
        for (Index s = 0; relative && q > 0 && s < complex[q - 1].size(); ++s) {
            const double birth = complex[q - 1].values[s], end = death(q - 1, s);
            if (birth < end && end < INFINITY) module.bars.push_back({birth, end, s});
        }
        module.sort();
        return module;
    }

    std::vector<Reduction<Column>> reductions_;
};

}  // namespace cuppers
