// The barcode of the submodule that some cocycles generate. They must come by descending end.
//
// The k-cup, partition and Steenrod modules differ only in the generators that they feed it.
#pragma once

#include <optional>
#include <stdexcept>

#include "cohomology/echelon.hpp"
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
        for (Index cell = 0; cell < whole.complex[q].size(); ++cell) {
            if (!whole.gives_birth(q, cell)) continue;
            const double birth = whole.complex[q].values[cell], death = whole.death(q, cell);
            if (!whole.is_long(birth, death)) continue;
            if (!nonzero_.empty() && birth <= nonzero_.back().second)
                nonzero_.back().second = std::max(nonzero_.back().second, death);
            else
                nonzero_.emplace_back(birth, death);
            if (death == INFINITY) break;
        }
    }

    // Whether a generator that ends at this time, or sooner, can have a bar.
    bool reaches(double end) const {
        return whole_.relative || (!nonzero_.empty() && whole_.is_long(nonzero_[0].first, end));
    }

    Extent extent() const {
        return [this](double end) {
            const Layer& layer = whole_.complex[module_.degree];
            if (whole_.relative) return layer.size();
            const auto next = std::partition_point(nonzero_.begin(), nonzero_.end(),
                                                   [&](auto& span) { return span.second < end; });
            const bool can_live = next != nonzero_.end() && whole_.is_long(next->first, end);
            return can_live ? layer.count_below(end) : 0;
        };
    }

    // list_factors(out) appends the factors of the generator, if it turns out to have a bar.
    template <class ListFactors>
    void add(Cochain generator, double end, ListFactors list_factors) {
        if (!echelon_)
            echelon_.emplace(whole_.complex, module_.degree, whole_.field, whole_.relative,
                             whole_.below(module_.degree), whole_.min_length);
        if (!echelon_->reduce(generator, end)) return;
        const Birth birth = echelon_->keep();
        module_.bars.push_back({birth.value, end, Index(module_.bars.size())});
        module_.birth_cells.push_back(birth.cell);
        echelon_->list_last(module_.cocycles.items);
        module_.cocycles.close();
        list_factors(module_.factors.items);
        module_.factors.close();
    }

    std::size_t size() const { return module_.bars.size(); }
    void clear() {
        echelon_.reset();
        const std::size_t degree = module_.degree;
        module_ = Module();
        module_.degree = degree;
    }

    Module finish() && {
        module_.sort();
        return std::move(module_);
    }

  private:
    const Ordinary<Column>& whole_;
    Module module_;
    Vec<std::pair<double, double>> nonzero_;  // the intervals on which the whole module is
    std::optional<Echelon<Column>> echelon_;
};

}  // namespace cuppers
