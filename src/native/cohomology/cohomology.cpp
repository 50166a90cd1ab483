#include "cohomology/cohomology.hpp"

#include "cohomology/cycles.hpp"
#include "cohomology/massey.hpp"
#include "cohomology/primitives.hpp"
#include "cohomology/products.hpp"
#include "cohomology/ring.hpp"

namespace cuppers {
namespace {

template <class Column>
class Engine final : public Cohomology {
  public:
    Engine(std::shared_ptr<const Complex> complex, Settings settings)
        : owned_(std::move(complex)), whole_(*owned_, settings) {}

    const Module& ordinary(std::size_t degree) const override { return whole_.modules.at(degree); }
    Module cup(const Module& left, const Module& right) const override {
        return Products<Column>(whole_, left, right).find();
    }
    Module sum(const std::vector<const Module*>& terms) const override {
        return sum_of(whole_, terms);
    }
    Module steenrod(std::size_t i, const Module& source) const override {
        return squares_of(whole_, i, source);
    }
    Module massey() const override { return Massey<Column>(whole_).find(); }

    Vec<BarCells> cells(const Module& module) const override {
        Vec<BarCells> found;
        found.reserve(module.bars.size());
        for (const Bar& bar : module.bars) found.push_back(whole_.cells(module, bar));
        return found;
    }
    Vec<Term> cocycle(const Combination& x, double end) const override {
        return whole_.cocycle(x, end);
    }
    Vec<Term> cycle(const Module& module, Index position) const override {
        return cycle_of(whole_, module, module.bars.at(position));
    }

    Vec<TableEntry> table(Chosen left, Chosen right, const Module& result,
                          double t) const override {
        return Basis<Column>(whole_, result, t).products(std::move(left), std::move(right));
    }
    Vec<TableEntry> squares(std::size_t i, Chosen source, const Module& result,
                            double t) const override {
        return Basis<Column>(whole_, result, t).squares(i, std::move(source));
    }
    Vec<Term> triple(const Combination& x, const Combination& y, const Combination& z,
                     const Module& result, double t) const override {
        Basis<Column> basis(whole_, result, t);
        return basis.express(span_of(triple_product(whole_, x, y, z, basis.end())));
    }

  private:
    std::shared_ptr<const Complex> owned_;
    Ordinary<Column> whole_;
};

}  // namespace

std::unique_ptr<Cohomology> Cohomology::of(std::shared_ptr<const Complex> complex,
                                           Settings settings) {
    if (settings.p == 2) return std::make_unique<Engine<ColumnMod2>>(std::move(complex), settings);
    return std::make_unique<Engine<ColumnModP>>(std::move(complex), settings);
}

}  // namespace cuppers
