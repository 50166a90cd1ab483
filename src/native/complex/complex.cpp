#include "complex/complex.hpp"

namespace cuppers {
namespace {

template <class T>
void permute(Vec<T>& rows, std::size_t width, const Vec<Item>& order) {
    if (rows.empty()) return;
    Vec<T> moved(rows.size());
    in_stretches(order.size(), [&](std::size_t first, std::size_t last) {
        for (std::size_t i = first; i < last; ++i) {
            if (i + 32 < last) prefetch(&rows[id_of(order[i + 32]) * width]);
            for (std::size_t k = 0; k < width; ++k)
                moved[i * width + k] = rows[id_of(order[i]) * width + k];
        }
    });
    rows.swap(moved);
}

}  // namespace

Boundaries::Boundaries(const Complex& complex, std::size_t q, Index p)
    : complex_(complex),
      q_(q),
      p_(p),
      may_repeat_(!complex[1].shifts.empty()),
      listed_(&complex[q].boundaries) {
    if (!complex.fine || q < 2 || listed_->size() == complex[q].size()) return;
    const Vec<Arc>& sides = complex[q - 1].sides;
    listed_ = &complex.top_boundaries.get([&] {
        return Lists<Term>::gather(complex[q].size(), [&](auto put) {
            for (Index wall = 0; wall < sides.size(); ++wall)
                sides[wall].for_each_term(
                    p, [&](Term top) { put(top.cell, Term{wall, top.coefficient}); });
        });
    });
}

Chain Boundaries::summed(Index cell) const {
    const Field field(p_);
    Vec<Term> terms;
    for (std::size_t i = 0; i <= q_; ++i)
        terms.push_back({complex_.face(q_, cell, i), field.sign(i % 2)});
    return Chain(field, std::move(terms));
}

Vec<Arc> find_sides(const Complex& complex, Index first, Index count) {
    const std::size_t top = complex.flat;
    const Vec<Index>& faces = complex[top].faces;
    Vec<Arc> sides(count + std::size_t(1), Arc{none, none});  // the last is for all other walls
    const auto of = [&](std::size_t at) { return &sides[std::min(faces[at] - first, count)]; };
    Pace pace;
    for (Index cell = 0, cells = complex[top].size(); cell < cells; ++cell, pace.step())
        for (std::size_t at = cell * (top + 1), end = at + top + 1; at < end; ++at) {
            if (at + 32 < faces.size()) prefetch(of(at + 32));
            Arc& own = *of(at);
            own = {cell, own.plus};
        }
    sides.pop_back();
    return sides;
}

void reorder(Complex& complex, std::size_t q, const Vec<Item>& order) {
    Layer& layer = complex.layers[q];
    permute(layer.vertices, q + 1, order);
    permute(layer.faces, q + 1, order);
    permute(layer.values, 1, order);
    permute(layer.shifts, 1, order);
    if (q + 1 == complex.layers.size()) return;
    Vec<Index> place(order.size());
    in_stretches(order.size(), [&](std::size_t first, std::size_t last) {
        for (std::size_t i = first; i < last; ++i) {
            if (i + 32 < last) prefetch(&place[id_of(order[i + 32])]);
            place[id_of(order[i])] = Index(i);
        }
    });
    Vec<Index>& faces = complex.layers[q + 1].faces;
    in_stretches(faces.size(), [&](std::size_t first, std::size_t last) {
        for (std::size_t i = first; i < last; ++i) faces[i] = place[faces[i]];
    });
}

void sort_by_value(Complex& complex) {
    for (std::size_t q = 0; q < complex.layers.size(); ++q) {
        const Vec<double>& values = complex.layers[q].values;
        if (std::is_sorted(values.begin(), values.end())) continue;
        reorder(complex, q, order_by_value(values.size(), [&](Index i) { return values[i]; }));
    }
}

}  // namespace cuppers
