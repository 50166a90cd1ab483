#include "cubical/fine.hpp"

#include "cubical/diagonal.hpp"
#include "cubical/words.hpp"

namespace cuppers::cubical {

void FineGrid::split_core(Wanted wanted, Span<const Index> cells, const Take& take) const {
    take(span_of(splits_of(morse, wanted, cells).items));
}

Lists<Letter> FineGrid::words(const Marks& kept) const { return words_of(morse, kept); }

Index FineGrid::count(std::size_t degree) const {
    return degree > morse.grid.dimension ? 0 : to_index(morse.grid.numbers(degree));
}

Vec<CubeTerm> FineGrid::on_cubes(std::size_t degree, Cochain core, Way way, double end) const {
    Vec<CubeTerm> chain;
    for (const Term term : core)
        if (const Cube cube = morse.cells[degree].cube_of(term.cell); morse.grid.value(cube) < end)
            chain.push_back({cube, term.coefficient});
    Sweep sweep(morse, way, end);
    sweep.complete(span_of(chain));
    return std::move(sweep.homotopy);
}

Vec<Term> FineGrid::lift(std::size_t degree, Cochain core, double end) const {
    return numbered(on_cubes(degree, core, Way::up, end));
}

Vec<Term> FineGrid::project(std::size_t degree, Cochain fine, double end) const {
    if (fine.empty()) return {};
    const Vec<Item>& cells = by_number(degree);
    Vec<Term> terms = numbered(swept_up(degree, fine, end).critical);
    for (Term& term : terms)
        term.cell = id_of(*std::lower_bound(cells.begin(), cells.end(), make_item(term.cell, 0)));
    return terms;
}

Vec<Term> FineGrid::homotopy(std::size_t degree, Cochain z, double end) const {
    return numbered(swept_up(degree, z, end).homotopy);
}

Vec<Split> FineGrid::fine_splits(Wanted wanted) const {
    const Grid& grid = morse.grid;
    const Product product = wanted.product;
    if (count(product.degree()) == 0) return {};
    std::vector<Vec<Cut>> by_front(grid.all + 1);
    for (const Axes axes : grid.spans(product.degree()))
        for (const Cut& cut : cuts_of(axes, product)) by_front[cut.front].push_back(cut);

    Vec<Split> splits;
    Pace pace;
    for (Index number = 0; number < wanted.fronts.count(); ++number, pace.step()) {
        if (!wanted.fronts(number)) continue;
        const Cube front = grid.cube(product.left, number);
        for (const Cut& cut : by_front[front.axes]) {
            const Cube cube{front.corner, cut.front | cut.back};
            if (morse.pairing[cube].absent()) continue;
            const auto back = Index(grid.number(face_of(grid, cube, cut.back, cut.back_far)));
            if (wanted.backs(back))
                splits.push_back(
                    {Index(grid.number(cube)), number, back, morse.field.sign(cut.negative)});
        }
    }
    return splits;
}

Sweep FineGrid::swept_up(std::size_t degree, Cochain fine, double end) const {
    Sweep sweep(morse, Way::up, end);
    for (const Term term : fine) sweep.add(morse.grid.cube(degree, term.cell), term.coefficient);
    sweep.run();
    return sweep;
}

Vec<Term> FineGrid::numbered(const Vec<CubeTerm>& terms) const {
    Vec<Term> result;
    result.reserve(terms.size());
    for (const CubeTerm& term : terms)
        result.push_back({to_index(morse.grid.number(term.cube)), term.coefficient});
    return result;
}

const Vec<Item>& FineGrid::by_number(std::size_t degree) const {
    const Cells& cells = morse.cells.at(degree);
    const auto number = [&](Index cell) { return Index(morse.grid.number(cells.cube_of(cell))); };
    return by_number_[degree].get([&] {
        return order_by_key(cells.cubes.size(), to_index(morse.grid.numbers(degree)), number);
    });
}

}  // namespace cuppers::cubical
