// The bars of a module that are alive at one value, as a basis in which to write any cocycle.
#pragma once

#include <optional>
#include <stdexcept>

#include "cohomology/echelon.hpp"
#include "cohomology/ordinary.hpp"

namespace cuppers {

template <class Column>
class Basis {
  public:
    Basis(const Ordinary<Column>& whole, const Module& module, double t)
        : whole_(whole),
          degree_(module.degree),
          end_(std::nextafter(t, INFINITY)),
          echelon_(whole.complex, degree_, whole.field, whole.relative, coboundaries()) {
        job().begin("multiplying");
        const auto alive = [&](const Bar& bar) { return bar.birth <= t && t < bar.death; };
        const Classes basis = whole.classes(module, module.choose(alive), end_);
        positions_ = basis.positions;
        for (Index k = 0; k < basis.size(); ++k) {
            check(echelon_.reduce(basis.cocycles[k], end_, &added_) && added_.empty());
            echelon_.keep();
        }
    }

    double end() const { return end_; }

    // The class of a cocycle, as terms on the positions of bars.
    Vec<Term> express(Cochain cocycle) {
        check(!echelon_.reduce(cocycle, end_, &added_));
        Vec<Term> terms;
        for (const Term used : added_)
            terms.push_back({positions_[used.cell], whole_.field.negated(used.coefficient)});
        return terms;
    }

    Vec<TableEntry> products(Chosen left, Chosen right) {
        const Classes xs = list(std::move(left)), ys = list(std::move(right));
        Vec<TableEntry> entries;
        whole_.multiply({xs, ys}, extent(), [&](Index x, Index y, Cochain z, int) {
            for (const Term term : express(z))
                entries.push_back({xs.positions[x], ys.positions[y], term.cell, term.coefficient});
        });
        return entries;
    }

    Vec<TableEntry> squares(std::size_t i, Chosen source) {
        const Classes xs = list(std::move(source));
        Vec<TableEntry> entries;
        const auto add = [&](Index x, Cochain z) {
            for (const Term term : express(z))
                entries.push_back({xs.positions[x], xs.positions[x], term.cell, term.coefficient});
        };
        steenrod_squares(*whole_.fine, whole_.complex[xs.degree].size(), i, xs, extent(), add);
        return entries;
    }

  private:
    static void check(bool holds) {
        if (!holds) throw std::logic_error("the bars alive are not a basis; please report this");
    }

    // Union-find leaves no columns in degree 0.
    const Reduction<Column>* coboundaries() {
        if (degree_ != 1 || whole_.relative) return whole_.below(degree_);
        return &with_columns_.emplace(whole_.complex, 0, whole_.field, nullptr);
    }

    Classes list(Chosen chosen) const {
        chosen.module->order_by_death(chosen.positions);
        return whole_.classes(*chosen.module, std::move(chosen.positions), end_);
    }

    Extent extent() const {
        const Layer& layer = whole_.complex[degree_];
        const Index count = whole_.relative ? layer.size() : layer.count_below(end_);
        return [count](double) { return count; };
    }

    const Ordinary<Column>& whole_;
    std::size_t degree_;
    double end_;
    std::optional<Reduction<Column>> with_columns_;
    Echelon<Column> echelon_;
    Vec<Index> positions_;  // of the cocycles kept
    Vec<Term> added_;
};

}  // namespace cuppers
