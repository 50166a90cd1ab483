// The reductions of every degree through maxdim, and the ordinary bars and cocycles read off them.
#pragma once

#include <optional>

#include "cohomology/cohomology.hpp"
#include "cohomology/operations.hpp"
#include "cohomology/reduction.hpp"
#include "complex/heap.hpp"

namespace cuppers {

template <class Column>
class Ordinary {
  public:
    Ordinary(const Complex& reduced, Settings settings)
        : complex(reduced),
          fine(fine_of(reduced)),
          field(settings.p),
          relative(settings.relative),
          min_length(settings.min_length),
          pairs_(settings.maxdim + 1),
          joined_(settings.maxdim + 1),
          reductions_(settings.maxdim + 1) {
        job().begin("reducing");
        trim_after_step(complex);
        parallel_for(joined_.size(), workers_for(complex[1].size()), [&](std::size_t q, int) {
            if (q == 0)
                joined_[q] = join_vertices(complex);
            else if (complex.has_walls(q))
                joined_[q] = join_top_cells(complex, q);
            else if (complex[q + 1].size() == 0)
                joined_[q].emplace(complex, q);
        });
        for (std::size_t q = 0; q <= settings.maxdim; ++q) {
            pairs_[q] = joined_[q] ? &*joined_[q] : &in_degree(q);
            trim_after_step(complex);
            modules.push_back(read_bars(q));
        }
        trim_after_step(complex);
    }

    const Pairs& pairs(std::size_t q) const { return *pairs_[q]; }
    // Where union-find gave the pairs, this is made only if it is asked for.
    const Reduction<Column>& in_degree(std::size_t q) const {
        return reductions_[q].get([&] {
            if (q == 0 && !relative) return Reduction<Column>::of_components(complex);
            return Reduction<Column>(complex, q, field, q == 0 ? nullptr : &pairs(q - 1));
        });
    }
    const Reduction<Column>* below(std::size_t q) const {
        return q == 0 ? nullptr : &in_degree(q - 1);
    }

    // Whether a cell kills no class of the degree below.
    bool gives_birth(std::size_t q, Index cell) const {
        return q == 0 || pairs(q - 1).owner[cell] == none;
    }
    bool is_long(double birth, double death) const { return death - birth > min_length; }

    // Of the absolute class born with this cell. Above maxdim it is not known, and so +∞.
    double death(std::size_t q, Index cell) const {
        const Index pivot = q < pairs_.size() ? pairs(q).pivot[cell] : none;
        return pivot == none ? INFINITY : complex[q + 1].values[pivot];
    }

    // Whether the classes of degree q are known as the walls of voids in space.
    bool has_voids(std::size_t q) const { return q == 2 && complex.has_walls(2); }

    // The cells with which an absolute product of degree q may be born, if it ends by `until`.
    Vec<Index> product_births(std::size_t q, double until) const {
        const Index end = complex[q].count_below(until, min_length);
        const Marks possible =
            has_voids(q) ? walls_of_looped_voids(complex, pairs(1)) : Marks(end, true);
        trim_after_step(complex);
        Vec<Index> found;
        for (Index cell = 0; cell < end; ++cell)
            if (possible(cell) && gives_birth(q, cell) &&
                is_long(complex[q].values[cell], death(q, cell)))
                found.push_back(cell);
        return found;
    }

    // A relative bar is opened by a cell one dimension lower, and so is an ordinary one closed.
    BarCells cells(const Module& module, const Bar& bar) const {
        if (!module.ordinary) return {module.birth_cells.at(bar.source), none};
        if (bar.birth == -INFINITY) return {none, bar.source};
        return {bar.source, pairs(module.degree - relative).pivot[bar.source]};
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
            in_degree(q).expand(work, end, out);
        }
    }

    // The cocycle of a combination of bars, up to `until`.
    Vec<Term> cocycle(const Combination& x, double until) const {
        const std::size_t size = complex[x.module->degree].size();
        Column work(size, field), sum(size, field);
        Vec<Term> terms;
        for (const auto& [position, multiple] : x.terms) {
            list_cocycle(*x.module, x.module->bars.at(position), until, work, terms);
            for (const Term term : terms)
                sum.add(term.cell, field.times(term.coefficient, multiple));
            terms.clear();
        }
        sum.list(terms, none);
        return terms;
    }

    // These bars, which descend by death, with their cocycles up to `until`.
    Classes classes(const Module& module, Vec<Index> positions, double until) const {
        Classes found{module.degree, std::move(positions), {}, {}};
        if (found.size() == 0) return found;
        Column work(complex[module.degree].size(), field);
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
        cup_products(splits, field, factors, extent, 1, emit);
    }

    const Complex& complex;
    const std::shared_ptr<const Fine> fine;
    const Field field;
    const bool relative;
    const double min_length;
    std::vector<Module> modules;

  private:
    // By birth.
    Vec<Bar> absolute_bars(std::size_t q) const {
        const Layer& layer = complex[q];
        std::size_t room = 1, count = 0;
        for (Index cell = 0; cell < layer.size(); ++cell) room += gives_birth(q, cell);
        Vec<Index> cells(room);
        for (Index cell = 0; cell < layer.size(); ++cell) {
            cells[count] = cell;
            count += gives_birth(q, cell);
        }
        Vec<double> deaths(count);
        in_stretches(count, [&](std::size_t first, std::size_t last) {
            for (std::size_t i = first; i < last; ++i) deaths[i] = death(q, cells[i]);
        });
        std::size_t kept = 0;
        for (std::size_t i = 0; i < count; ++i) {
            cells[kept] = cells[i];
            deaths[kept] = deaths[i];
            kept += is_long(layer.values[cells[i]], deaths[i]);
        }
        Vec<Bar> bars(kept);
        for (std::size_t i = 0; i < kept; ++i)
            bars[i] = {layer.values[cells[i]], deaths[i], cells[i]};
        return bars;
    }

    // In H*(K, K_t), an absolute bar [b, ∞) is [-∞, b), and a finite one moves up a degree.
    Vec<Bar> relative_bars(std::size_t q) const {
        Vec<Bar> bars;
        for (const Bar& bar : absolute_bars(q))
            if (bar.death == INFINITY) bars.push_back({-INFINITY, bar.birth, bar.source});
        if (q == 0) return bars;
        for (const Bar& bar : absolute_bars(q - 1))
            if (bar.death < INFINITY) bars.push_back(bar);
        return bars;
    }

    Module read_bars(std::size_t q) const {
        Module module;
        module.degree = q;
        module.ordinary = true;
        module.bars = relative ? relative_bars(q) : absolute_bars(q);
        module.sort();
        return module;
    }

    std::vector<const Pairs*> pairs_;  // each lies in one of the next two
    std::vector<std::optional<Pairs>> joined_;
    std::vector<Later<Reduction<Column>>> reductions_;
};

}  // namespace cuppers
