// The modules of cup products and of Steenrod squares: which generators each feeds to Submodule.
#pragma once

#include <numeric>

#include "cohomology/screen.hpp"
#include "cohomology/submodule.hpp"

namespace cuppers {

template <class Column>
class Products {
  public:
    Products(const Ordinary<Column>& whole, const Module& left, const Module& right)
        : whole_(whole), left_(left), right_(right), products_(whole, left.degree + right.degree) {}

    Module find() && {
        job().begin("multiplying");
        if (whole_.relative)
            multiply_relative();
        else
            multiply_absolute();
        return std::move(products_).finish();
    }

  private:
    // So few have too few products for a screen to pay.
    static constexpr std::size_t few_classes = 8;

    std::size_t degree() const { return left_.degree + right_.degree; }
    bool is_square() const { return &left_ == &right_; }
    Factors both(const Classes& xs, const Classes& ys) const { return {xs, is_square() ? xs : ys}; }
    // The right side is listed only if it is not the left.
    Classes list_right(Vec<Index> positions, double until) const {
        return is_square() ? Classes() : whole_.classes(right_, std::move(positions), until);
    }

    // A finite relative bar is some δx, and δx ⌣ y = δ(x ⌣ y) is a relative coboundary.
    void multiply_relative() {
        const auto survives = [](const Bar& bar) { return bar.birth == -INFINITY; };
        multiply(both(whole_.classes(left_, left_.choose(survives), INFINITY),
                      list_right(right_.choose(survives), INFINITY)));
    }

    void multiply_absolute() {
        const double until = std::min(left_.last_death(), right_.last_death());
        if (!products_.reaches(until)) return;
        births_ = whole_.product_births(degree(), until);
        if (births_.empty()) return;
        const double first = whole_.complex[degree()].values[births_[0]];
        const auto may_count = [&](const Bar& bar) {
            return whole_.is_long(first, bar.death) && whole_.is_long(bar.birth, until);
        };
        Vec<Index> own = left_.choose(may_count), partners = right_.choose(may_count);
        if (!is_filled_by_a_few(own, partners, until))
            multiply_listed(std::move(own), std::move(partners), until);
    }

    // Where the degree has far fewer classes than multiply, as on a surface, a few of those that
    // never die may give them all. If not, it keeps nothing.
    bool is_filled_by_a_few(const Vec<Index>& own, const Vec<Index>& partners, double until) {
        const auto lasting = [&](const Module& module, const Vec<Index>& positions) {
            const auto lasts = [&](Index i) { return module.bars[i].death >= until; };
            return std::count_if(positions.begin(), positions.end(), lasts);
        };
        const std::ptrdiff_t most = std::min(lasting(left_, own), lasting(right_, partners)) / 4;
        if (most < 16) return false;
        const auto births = std::ptrdiff_t(births_.size());
        for (std::ptrdiff_t count = std::max<std::ptrdiff_t>(16, births); count <= most;
             count *= 3) {
            multiply_listed({own.begin(), own.begin() + count},
                            {partners.begin(), partners.begin() + count}, until);
            if (std::ptrdiff_t(products_.size()) == births) return true;
            products_.clear();
        }
        return false;
    }

    void multiply_listed(Vec<Index> own, Vec<Index> partners, double until) {
        if (is_square() && whole_.has_voids(degree()) && !whole_.complex.fine &&
            own.size() > few_classes)
            return multiply_on_voids(own, until);
        const Classes xs = whole_.classes(left_, std::move(own), until);

        // A screen pays where cocycles overlap, where it may spare listing those of the right, or
        // where few voids count.
        const bool overlap = xs.support().size() > whole_.complex[left_.degree].size();
        if (xs.size() + partners.size() > few_classes &&
            (overlap || !is_square() || whole_.has_voids(degree())))
            multiply_screened(xs, std::move(partners), until);
        else
            multiply(both(xs, list_right(std::move(partners), until)));
    }

    // In a triangulation few terms of the cocycles come near a void that counts. So the screen gets
    // those alone, and only the classes that pass it are listed in full.
    void multiply_on_voids(const Vec<Index>& own, double until) {
        const Classes xs = whole_.classes(left_, screened_on_voids(own, until), until);
        trim_after_step(whole_.complex);
        multiply({xs, xs});
    }
    Vec<Index> screened_on_voids(const Vec<Index>& own, double until) const {
        const Screen<Column> screen(whole_, degree(), births_);
        const Classes xs = screen.seen_classes(left_, own, until);
        const Vec<Split> splits = screen.splits(xs, whole_.marks(xs), right_.degree);
        if (splits.empty()) return {};
        trim_after_step(whole_.complex);
        Marks passed(xs.size(), false);
        for (const auto& [x, y] : screen.nonzero(splits, {xs, xs}, products_.extent())) {
            passed.mark(x);
            passed.mark(y);
        }
        return xs.only(passed).positions;
    }

    void multiply_screened(const Classes& xs, Vec<Index> partners, double until) {
        const Screen<Column> screen(whole_, degree(), births_);
        const Marks backs =
            is_square() ? whole_.marks(xs) : Marks(whole_.complex[right_.degree].size(), true);
        const Vec<Split> splits = screen.splits(xs, backs, right_.degree);
        if (splits.empty()) return;
        const Classes ys = list_right(std::move(partners), until);

        Marks on_left(xs.size(), false), on_right(ys.size(), false);
        for (const auto& [x, y] : screen.nonzero(splits, both(xs, ys), products_.extent())) {
            on_left.mark(x);
            (is_square() ? on_left : on_right).mark(y);
        }
        multiply(both(xs.only(on_left), ys.only(on_right)));
    }

    void multiply(Factors factors) {
        whole_.multiply(factors, products_.extent(), [&](Index x, Index y, Cochain z, int) {
            products_.add(z, factors.end(x, y), [&](Vec<Factor>& out) {
                left_.list_factors(factors.left.positions[x], out);
                right_.list_factors(factors.right.positions[y], out);
            });
        });
    }

    const Ordinary<Column>& whole_;
    const Module &left_, &right_;
    Submodule<Column> products_;
    Vec<Index> births_;  // the cells with which an absolute product may be born
};

template <class Column>
Module sum_of(const Ordinary<Column>& whole, const std::vector<const Module*>& terms) {
    struct Generator {
        const Module* module;
        Index position;
        const Bar& bar() const { return module->bars[position]; }
    };
    Vec<Generator> generators;
    for (const Module* term : terms)
        for (const Index position : term->choose([](const Bar&) { return true; }))
            generators.push_back({term, position});
    std::stable_sort(generators.begin(), generators.end(),
                     [](Generator a, Generator b) { return a.bar().death > b.bar().death; });
    Submodule<Column> total(whole, terms.at(0)->degree);
    for (const Generator each : generators)
        total.add(each.module->cocycles[each.bar().source], each.bar().death,
                  [&](Vec<Factor>& out) { each.module->list_factors(each.position, out); });
    return std::move(total).finish();
}

// The one factor of each bar is the class that is squared.
template <class Column>
Module squares_of(const Ordinary<Column>& whole, std::size_t i, const Module& source) {
    job().begin("squaring");
    Submodule<Column> squares(whole, source.degree + i);
    const auto may_count = [&](const Bar& bar) { return squares.reaches(bar.death); };
    const Classes xs = whole.classes(source, source.choose(may_count), INFINITY);
    const auto add = [&](Index x, Cochain z) {
        squares.add(z, xs.deaths[x],
                    [&](Vec<Factor>& out) { source.list_factors(xs.positions[x], out); });
    };
    steenrod_squares(*whole.fine, whole.complex[source.degree].size(), i, xs, squares.extent(),
                     add);
    return std::move(squares).finish();
}

}  // namespace cuppers
