// The barcode of the submodule that some cocycles generate. They must come by descending end.
//
// The k-cup, partition and Steenrod modules differ only in the generators that they feed it.
#pragma once

#include <optional>
#include <stdexcept>

#include "cohomology/echelon.hpp"
#include "cohomology/operations.hpp"
#include "cohomology/ordinary.hpp"

namespace cuppers {

template <class Column>
class Submodule {
  public:
    Submodule(const Ordinary<Column>& whole, std::size_t q) : whole_(whole) {
        if (q > whole.modules.size()) throw std::out_of_range("beyond maxdim + 1");
        module_.degree = q;
        if (whole.relative) return;
        // A class that is nonzero at some time is nonzero until its end. So it can end only
        // where the whole module is not zero.
        const auto include = [&](double birth, double death) {
            if (!nonzero_.empty() && birth <= nonzero_.back().second)
                nonzero_.back().second = std::max(nonzero_.back().second, death);
            else
                nonzero_.emplace_back(birth, death);
        };
        const Vec<Index>& owner = whole.below(q)->owner;
        for (Index s = 0; s < owner.size(); ++s) {
            if (owner[s] != none) continue;
            const double birth = whole.complex[q].values[s], death = whole.death(q, s);
            if (birth < death) include(birth, death);
            if (death == INFINITY) break;
        }
    }

    // No generator that ends by this time can have a bar.
    double earliest() const { return nonzero_.empty() ? INFINITY : nonzero_.front().first; }

    Extent extent() const {
        return [this](double end) {
            const Layer& layer = whole_.complex[module_.degree];
            if (whole_.relative) return layer.size();
            const auto next = std::partition_point(nonzero_.begin(), nonzero_.end(),
                                                   [&](auto& span) { return span.second < end; });
            return next != nonzero_.end() && next->first < end ? layer.count_below(end) : 0;
        };
    }

    // list_factors(out) appends the factors of the generator, if it turns out to have a bar.
    template <class ListFactors>
    void add(Cochain generator, double end, ListFactors list_factors) {
        if (!echelon_)
            echelon_.emplace(whole_.complex, module_.degree, whole_.p, whole_.relative,
                             whole_.below(module_.degree));
        if (!echelon_->reduce(generator, end, [](Index, Index) {})) return;
        module_.bars.push_back({echelon_->keep(), end, Index(module_.bars.size())});
        echelon_->list_last(module_.cocycles.items), module_.cocycles.close();
        list_factors(module_.factors.items), module_.factors.close();
    }

    Module finish() && { return module_.sort(), std::move(module_); }

  private:
    const Ordinary<Column>& whole_;
    Module module_;
    Vec<std::pair<double, double>> nonzero_;  // the intervals on which the whole module is
    std::optional<Echelon<Column>> echelon_;
};

}  // namespace cuppers
