#include "cohomology/cohomology.hpp"

#include <optional>
#include <stdexcept>
#include <tuple>

#include "cohomology/echelon.hpp"
#include "cohomology/operations.hpp"
#include "cohomology/screen.hpp"

namespace cuppers {
namespace {

// So few have too few products for a screen to pay.
constexpr std::ptrdiff_t few_classes = 8;

template <class T>
void permute(Vec<T>& items, const Vec<Item>& order) {
    Vec<T> moved(items.size());
    for (std::size_t i = 0; i < items.size(); ++i) moved[i] = items[id_of(order[i])];
    items.swap(moved);
}

void sort_longest_first(Vec<Bar>& bars) {
    const auto finite = std::stable_partition(
        bars.begin(), bars.end(), [](const Bar& bar) { return bar.death - bar.birth == INFINITY; });
    const auto earlier = [](const Bar& a, const Bar& b) {
        return std::tie(a.birth, b.death, a.source) < std::tie(b.birth, a.death, b.source);
    };
    std::sort(bars.begin(), finite, earlier);
    // Finite bars come by ascending birth, or are few, so the first of these sorts is cheap.
    Vec<Bar> rest(finite, bars.end());
    const auto by_birth = [](const Bar& a, const Bar& b) { return a.birth < b.birth; };
    if (!std::is_sorted(rest.begin(), rest.end(), by_birth))
        std::stable_sort(rest.begin(), rest.end(), by_birth);
    permute(rest,
            order_by_value(rest.size(), [&](Index i) { return rest[i].birth - rest[i].death; }));
    std::copy(rest.begin(), rest.end(), finite);
}

template <class Column>
class Engine final : public Cohomology {
  public:
    Engine(std::shared_ptr<const Complex> complex, std::size_t maxdim, Index p, bool relative)
        : owned_(std::move(complex)), complex_(*owned_), p_(p), relative_(relative) {
        job().begin("reducing");
        reductions_.reserve(maxdim + 1);
        for (std::size_t q = 0; q <= maxdim; ++q) {
            if (q == 0 && !relative)
                reductions_.push_back(Reduction<Column>::of_components(complex_, p));
            else
                reductions_.emplace_back(complex_, q, p, below(q));
            ordinary_.push_back(read_bars(q));
        }
    }

    const Module& ordinary(std::size_t degree) const override { return ordinary_.at(degree); }

    Module cup(const Module& left, const Module& right) const override {
        job().begin("multiplying");
        Submodule products(*this, left.degree + right.degree);
        // A finite relative bar is some δx, and δx ⌣ y = δ(x ⌣ y) is a relative coboundary.
        const double until = relative_ ? INFINITY : std::min(last_death(left), last_death(right));
        const auto wanted = [&, since = products.earliest()](const Bar& bar) {
            return relative_ ? bar.birth == -INFINITY : bar.death > since && bar.birth < until;
        };
        if (!relative_ && until <= products.earliest()) return std::move(products).finish();
        const std::size_t q = left.degree + right.degree;
        const bool square = &left == &right;
        Classes xs = classes(left, until, wanted), distinct;
        Classes& ys = square ? xs : distinct;

        std::optional<Screen<Column>> screen;
        const auto partners = std::count_if(right.bars.begin(), right.bars.end(), wanted);
        if (!relative_ && xs.size() + partners > few_classes && (!square || overlap(xs)))
            screen.emplace(complex_, q, p_, *below(q), births(q, until));
        if (screen && !square && !screen->meets(xs)) return std::move(products).finish();
        if (!square) ys = classes(right, until, wanted);
        if (screen) {
            Vec<char> on_left(xs.size(), 0), on_right(ys.size(), 0);
            for (const auto& [x, y] : screen->nonzero(xs, ys, products.extent()))
                on_left[x] = (square ? on_left : on_right)[y] = 1;
            xs = xs.only(on_left);
            if (!square) ys = ys.only(on_right);
        }
        cup_products(complex_, p_, xs, ys, nullptr, products.extent(), 1,
                     [&](Index x, Index y, Cochain z, int) {
                         products.add(z, std::min(xs.deaths[x], ys.deaths[y]),
                                      [&](Vec<Factor>& out) {
                                          left.list_factors(xs.positions[x], out),
                                              right.list_factors(ys.positions[y], out);
                                      });
                     });
        return std::move(products).finish();
    }

    Module sum(const std::vector<const Module*>& terms) const override {
        Vec<std::pair<const Module*, Index>> bars;
        for (const Module* term : terms)
            for (Index i = 0; i < term->bars.size(); ++i) bars.emplace_back(term, i);
        std::stable_sort(bars.begin(), bars.end(), [](const auto& a, const auto& b) {
            return a.first->bars[a.second].death > b.first->bars[b.second].death;
        });
        Submodule total(*this, terms.at(0)->degree);
        for (const auto& at : bars) {
            const Bar& bar = at.first->bars[at.second];
            total.add(at.first->cocycles[bar.source], bar.death,
                      [&](Vec<Factor>& out) { at.first->list_factors(at.second, out); });
        }
        return std::move(total).finish();
    }

    Module steenrod(std::size_t i, const Module& source) const override {
        job().begin("squaring");
        Submodule squares(*this, source.degree + i);
        const Classes xs =
            classes(source, INFINITY, [&, since = squares.earliest()](const Bar& bar) {
                return relative_ || bar.death > since;
            });
        steenrod_squares(complex_, i, xs, squares.extent(), [&](Index x, Cochain z) {
            squares.add(z, xs.deaths[x], [](Vec<Factor>&) {});
        });
        return std::move(squares).finish();
    }

    Vec<Index> cocycle(const Module& module, Index position, double end) const override {
        const std::size_t width = module.degree + 1;
        const Layer& layer = complex_[module.degree];
        Column work(layer.size(), p_);
        Vec<Term> terms;
        list_cocycle(module, module.bars.at(position), end, work, terms);
        Vec<Index> rows;
        for (const Term term : terms) {
            const Index* vertices = &layer.vertices[term.simplex * width];
            rows.insert(rows.end(), vertices, vertices + width), rows.push_back(term.coefficient);
        }
        return rows;
    }

    Vec<TableEntry> table(const Module& left, const Module& right, const Module& result,
                          double t) const override {
        job().begin("multiplying");
        const std::size_t q = result.degree;
        const double end = std::nextafter(t, INFINITY);
        const auto alive = [&](const Bar& bar) { return bar.birth <= t && t < bar.death; };
        const Classes xs = classes(left, end, alive), ys = classes(right, end, alive);
        const Classes basis = classes(result, end, alive);

        std::optional<Reduction<Column>> with_columns;  // union-find left none
        if (q == 1 && !relative_) with_columns.emplace(complex_, 0, p_, nullptr);
        Echelon<Column> echelon(complex_, q, p_, relative_,
                                with_columns ? &*with_columns : below(q));
        const auto fail = [](Index = 0, Index = 0) {
            throw std::logic_error("the bars alive are not a basis; please report this");
        };
        for (Index k = 0; k < basis.size(); ++k) {
            if (!echelon.reduce(basis.cocycles[k], end, fail)) fail();
            echelon.keep();
        }
        Vec<TableEntry> entries;
        const Index extent = relative_ ? complex_[q].size() : complex_[q].count_below(end);
        cup_products(
            complex_, p_, xs, ys, nullptr, [&](double) { return extent; }, 1,
            [&](Index x, Index y, Cochain z, int) {
                const auto used = [&](Index k, Index multiple) {
                    entries.push_back(
                        {xs.positions[x], ys.positions[y], basis.positions[k], p_ - multiple});
                };
                if (echelon.reduce(z, end, used)) fail();
            });
        return entries;
    }

  private:
    // The barcode of the submodule that some cocycles generate. They come by descending end.
    class Submodule {
      public:
        Submodule(const Engine& engine, std::size_t q) : engine_(engine) {
            if (q > engine.ordinary_.size()) throw std::out_of_range("beyond maxdim + 1");
            module_.degree = q;
            if (engine.relative_) return;
            // A class that is nonzero at some time is nonzero until its end. So it can end only
            // where the whole module is not zero.
            const auto include = [&](double birth, double death) {
                if (!nonzero_.empty() && birth <= nonzero_.back().second)
                    nonzero_.back().second = std::max(nonzero_.back().second, death);
                else
                    nonzero_.emplace_back(birth, death);
            };
            const Vec<Index>& owner = engine.reductions_[q - 1].owner;
            for (Index s = 0; s < owner.size(); ++s) {
                if (owner[s] != none) continue;
                const double birth = engine.complex_[q].values[s], death = engine.death(q, s);
                if (birth < death) include(birth, death);
                if (death == INFINITY) break;
            }
        }

        double earliest() const { return nonzero_.empty() ? INFINITY : nonzero_.front().first; }

        Extent extent() const {
            return [this](double end) {
                const Layer& layer = engine_.complex_[module_.degree];
                if (engine_.relative_) return layer.size();
                const auto next =
                    std::partition_point(nonzero_.begin(), nonzero_.end(),
                                         [&](auto& span) { return span.second < end; });
                return next != nonzero_.end() && next->first < end ? layer.count_below(end) : 0;
            };
        }

        template <class ListFactors>
        void add(Cochain generator, double end, ListFactors list_factors) {
            if (!echelon_)
                echelon_.emplace(engine_.complex_, module_.degree, engine_.p_, engine_.relative_,
                                 engine_.below(module_.degree));
            if (!echelon_->reduce(generator, end, [](Index, Index) {})) return;
            module_.bars.push_back({echelon_->keep(), end, Index(module_.bars.size())});
            echelon_->list_last(module_.cocycles.items), module_.cocycles.close();
            list_factors(module_.factors.items), module_.factors.close();
        }

        Module finish() && { return sort_longest_first(module_.bars), std::move(module_); }

      private:
        const Engine& engine_;
        Module module_;
        Vec<std::pair<double, double>> nonzero_;
        std::optional<Echelon<Column>> echelon_;
    };

    const Reduction<Column>* below(std::size_t q) const {
        return q == 0 ? nullptr : &reductions_[q - 1];
    }

    // Of the absolute class born with this simplex. Above maxdim it is not known, and so +∞.
    double death(std::size_t q, Index simplex) const {
        const Index pivot = q < reductions_.size() ? reductions_[q].pivot[simplex] : none;
        return pivot == none ? INFINITY : complex_[q + 1].values[pivot];
    }

    // The simplices before `until` that give birth to a bar of degree q, or above maxdim may do so.
    Vec<Index> births(std::size_t q, double until) const {
        Vec<Index> found;
        for (Index s = 0, end = complex_[q].count_below(until); s < end; ++s)
            if (below(q)->owner[s] == none && complex_[q].values[s] < death(q, s))
                found.push_back(s);
        return found;
    }

    // Whether the cocycles are together larger than their layer, so that many of them meet.
    bool overlap(const Classes& classes) const {
        return classes.cocycles.items.size() > complex_[classes.degree].size();
    }

    static double last_death(const Module& module) {
        double last = -INFINITY;
        for (const Bar& bar : module.bars) last = std::max(last, bar.death);
        return last;
    }

    // In H*(K, K_t), an absolute bar [b, ∞) is [-∞, b), and a finite one moves up a degree.
    Module read_bars(std::size_t q) const {
        Module module;
        module.degree = q, module.ordinary = true;
        for (Index s = 0; s < complex_[q].size(); ++s) {
            if (q > 0 && below(q)->owner[s] != none) continue;
            const double birth = complex_[q].values[s], end = death(q, s);
            if (!relative_ && birth < end) module.bars.push_back({birth, end, s});
            if (relative_ && end == INFINITY) module.bars.push_back({-INFINITY, birth, s});
        }
        for (Index s = 0; relative_ && q > 0 && s < complex_[q - 1].size(); ++s) {
            const double birth = complex_[q - 1].values[s], end = death(q - 1, s);
            if (birth < end && end < INFINITY) module.bars.push_back({birth, end, s});
        }
        sort_longest_first(module.bars);
        return module;
    }

    // An absolute cocycle is cut off at its death or at `until`; a relative one is whole.
    void list_cocycle(const Module& module, const Bar& bar, double until, Column& work,
                      Vec<Term>& out) const {
        const std::size_t q = module.degree;
        const Index end = relative_ ? none : complex_[q].count_below(std::min(until, bar.death));
        if (!module.ordinary) {
            for (const Term term : module.cocycles[bar.source])
                if (term.simplex < end) out.push_back(term);
        } else if (relative_ && bar.birth > -INFINITY) {
            below(q)->add_to(work, bar.source, 1, none), work.list(out, none);
        } else {
            reductions_[q].list_cocycle(bar.source, end, work, out);
        }
    }

    template <class Wanted>
    Classes classes(const Module& module, double until, Wanted wanted) const {
        Classes found;
        found.degree = module.degree;
        for (Index i = 0; i < module.bars.size(); ++i)
            if (wanted(module.bars[i])) found.positions.push_back(i);
        if (found.size() == 0) return found;
        const auto finite =
            std::stable_partition(found.positions.begin(), found.positions.end(),
                                  [&](Index i) { return module.bars[i].death == INFINITY; });
        Vec<Index> rest(finite, found.positions.end());
        permute(rest,
                order_by_value(rest.size(), [&](Index i) { return -module.bars[rest[i]].death; }));
        std::copy(rest.begin(), rest.end(), finite);

        Column work(complex_[module.degree].size(), p_);
        Pace pace;
        for (const Index position : found.positions) {
            found.deaths.push_back(module.bars[position].death);
            list_cocycle(module, module.bars[position], until, work, found.cocycles.items);
            found.cocycles.close(), pace.step(found.cocycles[found.cocycles.size() - 1].size());
        }
        return found;
    }

    std::shared_ptr<const Complex> owned_;
    const Complex& complex_;
    Index p_;
    bool relative_;
    std::vector<Reduction<Column>> reductions_;
    std::vector<Module> ordinary_;
};

}  // namespace

std::unique_ptr<Cohomology> Cohomology::of(std::shared_ptr<const Complex> complex,
                                           std::size_t maxdim, Index p, bool relative) {
    if (p == 2)
        return std::make_unique<Engine<ColumnMod2>>(std::move(complex), maxdim, p, relative);
    return std::make_unique<Engine<ColumnModP>>(std::move(complex), maxdim, p, relative);
}

}  // namespace cuppers
