// The reductions of every degree through maxdim, and the ordinary bars and cocycles read off them.
#pragma once

#include "cohomology/cohomology.hpp"
#include "cohomology/operations.hpp"
#include "cohomology/reduction.hpp"

namespace cuppers {

template <class Column>
class Ordinary {
  public:
    Ordinary(const Complex& reduced, Settings settings)
        : complex(reduced),
          fine(fine_of(reduced)),
          p(settings.p),
          relative(settings.relative),
          min_length(settings.min_length) {
        job().begin("reducing");
        reductions_.reserve(settings.maxdim + 1);
        for (std::size_t q = 0; q <= settings.maxdim; ++q) {
            if (q == 0 && !relative)
                reductions_.push_back(Reduction<Column>::of_components(complex));
            else
                reductions_.emplace_back(complex, q, p, below(q));
            modules.push_back(read_bars(q));
        }
    }

    const Reduction<Column>& in_degree(std::size_t q) const { return reductions_[q]; }
    const Reduction<Column>* below(std::size_t q) const {
        return q == 0 ? nullptr : &reductions_[q - 1];
    }

    bool is_long(double birth, double death) const { return death - birth > min_length; }

    // Of the absolute class born with this cell. Above maxdim it is not known, and so +∞.
    double death(std::size_t q, Index cell) const {
        const Index pivot = q < reductions_.size() ? reductions_[q].pivot[cell] : none;
        return pivot == none ? INFINITY : complex[q + 1].values[pivot];
    }

    // The cells that give birth to an absolute bar of degree q > 0, or above maxdim may do so.
    Vec<Index> births(std::size_t q) const {
        Vec<Index> found;
        for (Index cell = 0; cell < complex[q].size(); ++cell)
            if (below(q)->owner[cell] == none && is_long(complex[q].values[cell], death(q, cell)))
                found.push_back(cell);
        return found;
    }

    // A relative bar is opened by a cell one dimension lower, and so is an ordinary one closed.
    BarCells cells(const Module& module, const Bar& bar) const {
        if (!module.ordinary) return {module.birth_cells.at(bar.source), none};
        if (bar.birth == -INFINITY) return {none, bar.source};
        return {bar.source, reductions_[module.degree - relative].pivot[bar.source]};
    }

    // An absolute cocycle is cut off at its death or at `until`; a relative one is whole.
    void list_cocycle(const Module& module, const Bar& bar, double until, Column& work,
                      Vec<Term>& out) const {
        const std::size_t q = module.degree;
        const Index end = relative ? none : complex[q].count_below(std::min(until, bar.death));
        if (!module.ordinary) {
            for (const Term term : module.cocycles[bar.source])
                if (term.cell < end) out.push_back(term);
        } else if (relative && bar.birth > -INFINITY) {
            below(q)->add_to(work, bar.source, 1, none);
            work.list(out, none);
        } else if (bar.source < end) {
            work.add(bar.source, 1);
            reductions_[q].expand(work, end, out);
        }
    }

    // The cocycle of a combination of bars, up to `until`.
    Vec<Term> cocycle(const Combination& x, double until) const {
        const std::size_t size = complex[x.module->degree].size();
        Column work(size, p), sum(size, p);
        Vec<Term> terms;
        for (const auto& [position, multiple] : x.terms) {
            list_cocycle(*x.module, x.module->bars.at(position), until, work, terms);
            for (const Term term : terms) sum.add(term.cell, sum.times(term.coefficient, multiple));
            terms.clear();
        }
        sum.list(terms, none);
        return terms;
    }

    // These bars, which descend by death, with their cocycles up to `until`.
    Classes classes(const Module& module, Vec<Index> positions, double until) const {
        Classes found{module.degree, std::move(positions), {}, {}};
        if (found.size() == 0) return found;
        Column work(complex[module.degree].size(), p);
        Pace pace;
        for (const Index position : found.positions) {
            const std::size_t before = found.cocycles.items.size();
            list_cocycle(module, module.bars.at(position), until, work, found.cocycles.items);
            found.cocycles.close();
            found.deaths.push_back(module.bars[position].death);
            pace.step(found.cocycles.items.size() - before);
        }
        return found;
    }

    Marks marks(const Classes& classes) const {
        return {complex[classes.degree].size(), classes.support()};
    }

    // Emits the products of the two sides, in order.
    void multiply(Factors factors, const Extent& extent, const EmitProduct& emit) const {
        if (factors.left.size() == 0 || factors.right.size() == 0) return;
        const Product product{factors.left.degree, factors.right.degree};
        const Layer& layer = complex[product.degree()];
        const Vec<Index> cells =
            first_cells(relative ? layer.size() : layer.count_below(factors.end(0, 0)));
        const Vec<Split> splits =
            fine->core_splits({product, marks(factors.left), marks(factors.right)}, span_of(cells));
        cup_products(splits, p, factors, extent, 1, emit);
    }

    const Complex& complex;
    const std::shared_ptr<const Fine> fine;
    const Index p;
    const bool relative;
    const double min_length;
    std::vector<Module> modules;

  private:
    // In H*(K, K_t), an absolute bar [b, ∞) is [-∞, b), and a finite one moves up a degree.
    Module read_bars(std::size_t q) const {
        Module module;
        module.degree = q;
        module.ordinary = true;
        for (Index s = 0; s < complex[q].size(); ++s) {
            if (q > 0 && below(q)->owner[s] != none) continue;
            const double birth = complex[q].values[s], end = death(q, s);
            if (!relative && is_long(birth, end)) module.bars.push_back({birth, end, s});
            if (relative && end == INFINITY) module.bars.push_back({-INFINITY, birth, s});
        }
        for (Index s = 0; relative && q > 0 && s < complex[q - 1].size(); ++s) {
            const double birth = complex[q - 1].values[s], end = death(q - 1, s);
            if (is_long(birth, end) && end < INFINITY) module.bars.push_back({birth, end, s});
        }
        module.sort();
        return module;
    }

    std::vector<Reduction<Column>> reductions_;
};

}  // namespace cuppers
