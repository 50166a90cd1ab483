#include "cohomology/cohomology.hpp"

#include "cohomology/screen.hpp"
#include "cohomology/submodule.hpp"

namespace cuppers {
namespace {

// So few have too few products for a screen to pay.
constexpr std::ptrdiff_t few_classes = 8;

template <class Column>
class Engine final : public Cohomology {
  public:
    Engine(std::shared_ptr<const Complex> complex, std::size_t maxdim, Index p, bool relative)
        : owned_(std::move(complex)), whole_(*owned_, maxdim, p, relative) {}

    const Module& ordinary(std::size_t degree) const override { return whole_.modules.at(degree); }

    Module cup(const Module& left, const Module& right) const override {
        job().begin("multiplying");
        Submodule products(whole_, left.degree + right.degree);
        Classes xs, distinct;
        Classes& ys = &left == &right ? xs : distinct;
        choose_factors(left, right, products, xs, ys);
        const auto add = [&](Index x, Index y, Cochain z, int) {
            products.add(z, std::min(xs.deaths[x], ys.deaths[y]), [&](Vec<Factor>& out) {
                left.list_factors(xs.positions[x], out), right.list_factors(ys.positions[y], out);
            });
        };
        cup_products(complex_, p_, xs, ys, nullptr, products.extent(), 1, add);
        return std::move(products).finish();
    }

    Module sum(const std::vector<const Module*>& terms) const override {
        Vec<std::pair<const Module*, Index>> bars;
        for (const Module* term : terms) {
            Vec<Index> positions(term->bars.size());
            std::iota(positions.begin(), positions.end(), Index(0));
            term->order_by_death(positions);
            for (const Index position : positions) bars.emplace_back(term, position);
        }
        std::stable_sort(bars.begin(), bars.end(), [](const auto& a, const auto& b) {
            return a.first->bars[a.second].death > b.first->bars[b.second].death;
        });
        Submodule total(whole_, terms.at(0)->degree);
        for (const auto& at : bars) {
            const Bar& bar = at.first->bars[at.second];
            total.add(at.first->cocycles[bar.source], bar.death,
                      [&](Vec<Factor>& out) { at.first->list_factors(at.second, out); });
        }
        return std::move(total).finish();
    }

    Module steenrod(std::size_t i, const Module& source) const override {
        job().begin("squaring");
        Submodule squares(whole_, source.degree + i);
        const Classes xs =
            whole_.classes(source, INFINITY, [&, since = squares.earliest()](const Bar& bar) {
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
        whole_.list_cocycle(module, module.bars.at(position), end, work, terms);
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
        const Classes xs = whole_.classes(left, end, alive), ys = whole_.classes(right, end, alive);
        const Classes basis = whole_.classes(result, end, alive);

        std::optional<Reduction<Column>> with_columns;  // union-find left none
        if (q == 1 && !relative_) with_columns.emplace(complex_, 0, p_, nullptr);
        Echelon<Column> echelon(complex_, q, p_, relative_,
                                with_columns ? &*with_columns : whole_.below(q));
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
    // Finds the classes of either side that may have a product which is not zero. If the modules
    // are one, then so are `xs` and `ys`.
    void choose_factors(const Module& left, const Module& right, const Submodule<Column>& products,
                        Classes& xs, Classes& ys) const {
        const double since = products.earliest();
        const double until = relative_ ? INFINITY : std::min(left.last_death(), right.last_death());
        if (!relative_ && until <= since) return;
        // A finite relative bar is some δx, and δx ⌣ y = δ(x ⌣ y) is a relative coboundary.
        const auto wanted = [&](const Bar& bar) {
            return relative_ ? bar.birth == -INFINITY : bar.death > since && bar.birth < until;
        };
        const std::size_t q = left.degree + right.degree;
        const bool square = &left == &right;
        xs = whole_.classes(left, until, wanted);

        // A screen pays where cocycles overlap, or where it may spare listing those of the right.
        std::optional<Screen<Column>> screen;
        const bool overlap = xs.cocycles.items.size() > complex_[left.degree].size();
        const auto partners = std::count_if(right.bars.begin(), right.bars.end(), wanted);
        if (!relative_ && xs.size() + partners > few_classes && (overlap || !square))
            screen.emplace(complex_, q, p_, *whole_.below(q), whole_.births(q, until));
        if (!square && (!screen || screen->meets(xs))) ys = whole_.classes(right, until, wanted);
        if (!screen || ys.size() == 0) return;

        Vec<char> on_left(xs.size(), 0), on_right(ys.size(), 0);
        for (const auto& [x, y] : screen->nonzero(xs, ys, products.extent()))
            on_left[x] = (square ? on_left : on_right)[y] = 1;
        xs = xs.only(on_left);
        if (!square) ys = ys.only(on_right);
    }

    std::shared_ptr<const Complex> owned_;
    Ordinary<Column> whole_;
    const Complex& complex_ = whole_.complex;
    const Index p_ = whole_.p;
    const bool relative_ = whole_.relative;
};

}  // namespace

std::unique_ptr<Cohomology> Cohomology::of(std::shared_ptr<const Complex> complex,
                                           std::size_t maxdim, Index p, bool relative) {
    if (p == 2)
        return std::make_unique<Engine<ColumnMod2>>(std::move(complex), maxdim, p, relative);
    return std::make_unique<Engine<ColumnModP>>(std::move(complex), maxdim, p, relative);
}

}  // namespace cuppers
