#include "rips/repeats.hpp"

#include <cstring>

#include "support/hash_index.hpp"

namespace cuppers {
namespace {

// The squares of smaller differences underflow, so no distance could tell such coordinates apart.
double flushed(double coordinate) { return std::fabs(coordinate) < 1e-150 ? 0 : coordinate; }

}  // namespace

Points Subset::of(const Points& points, const Vec<Index>& rows) {
    data_.reserve(rows.size() * points.dimension);
    for (const Index row : rows) data_.insert(data_.end(), points[row], points[row + 1]);
    return {data_.data(), Index(rows.size()), points.dimension, points.period};
}

Distances Subset::of(const Distances& matrix, const Vec<Index>& rows) {
    const std::size_t n = rows.size();
    data_.reserve(n * (n - 1) / 2);
    Pace pace;
    for (std::size_t i = 0; i < n; ++i, pace.step(n)) {
        values_.push_back(matrix.vertex_values[rows[i]]);
        for (std::size_t j = i + 1; j < n; ++j) data_.push_back(matrix(rows[i], rows[j]));
    }
    return {span_of(values_), data_.data()};
}

Repeats::Repeats(const Points& points) {
    Vec<Index> firsts(points.size);
    HashIndex seen;
    Pace pace;
    for (Index row = 0; row < points.size; ++row, pace.step(8 + points.dimension)) {
        const double *const own = points[row], *const end = own + points.dimension;
        Word code = 0;
        for (const double* x = own; x < end; ++x) {
            const double coordinate = flushed(*x);
            Word bits;
            std::memcpy(&bits, &coordinate, sizeof bits);
            code += mixed(Word(x - own), bits ^ bits >> 32);
        }
        const auto is_same = [&](Index other) {
            return std::equal(own, end, points[other],
                              [](double x, double y) { return flushed(x) == flushed(y); });
        };
        firsts[row] = seen.insert(hash_of(code), row, is_same).first;
    }
    keep(std::move(firsts));
}

// Each row is compared with one other at most: the first that is no distance from it.
Repeats::Repeats(const Distances& matrix) {
    const auto n = Index(matrix.vertex_values.size());
    Vec<Index> firsts = first_cells(n);
    Vec<char> is_tried(n, 0);
    const auto entry = [&](Index u, Index v) {
        return u == v ? matrix.vertex_values[u] : matrix(std::min(u, v), std::max(u, v));
    };
    Pace pace;
    for (Index u = 0; u + 1 < n; ++u, pace.step(n)) {
        if (firsts[u] != u) continue;
        const double *const row = matrix.lengths + condensed(n, u, u + 1), own = entry(u, u);
        const auto count_near = [=] { return std::count(row, row + (n - 1 - u), own); };
        if (accelerated(count_near) == 0) continue;
        for (Index v = u + 1; v < n; ++v) {
            if (entry(u, v) != own || std::exchange(is_tried[v], char(1))) continue;
            Index w = 0;
            while (w < n && entry(u, w) == entry(v, w)) ++w;
            if (w == n) firsts[v] = u;
            pace.step(w);
        }
    }
    keep(std::move(firsts));
}

void Repeats::keep(Vec<Index> firsts) {
    Vec<Index> originals;
    originals.reserve(firsts.size());
    for (Index row = 0; row < firsts.size(); ++row)
        if (firsts[row] == row) originals.push_back(row);
    if (originals.size() == firsts.size()) return;
    originals_ = std::move(originals);
    firsts_ = std::move(firsts);
}

Vec<Index> Repeats::rows(const Vec<Index>& among_originals) const {
    if (!any()) return among_originals;
    Vec<Index> rows = originals_;
    for (std::size_t v = 0; v < among_originals.size(); ++v)
        rows[v] = originals_[among_originals[v]];
    for (Index row = 0; row < firsts_.size(); ++row)
        if (firsts_[row] != row) rows.push_back(row);
    return rows;
}

Vec<Index> Repeats::spread(const Extension& cocycle, const Vec<Index>& rows) const {
    const SimplexTable& support = cocycle.support();
    const std::size_t width = cocycle.degree() + 2;
    Vec<Index> out;
    if (!any()) {
        out.reserve(support.size() * width);
        for (Index s = 0; s < support.size(); ++s) {
            out.insert(out.end(), support[s].begin(), support[s].end());
            out.push_back(cocycle.coefficient(s));
        }
        return out;
    }
    const auto by_first = Lists<Index>::gather(rows.size(), [&](auto put) {
        for (Index v = 0; v < rows.size(); ++v) put(firsts_[rows[v]], v);
    });
    const auto copies = [&](Index v) { return by_first[rows[v]]; };
    const auto count = [&](Index s) {
        double product = 1;
        for (const Index v : support[s]) product *= double(copies(v).size());
        return product;
    };
    double total = 0;
    for (Index s = 0; s < support.size(); ++s) total += count(s);
    job().foresee(total * double(sizeof(Index) * width));
    out.reserve(std::size_t(total) * width);
    Pace pace;
    for (Index s = 0; s < support.size(); ++s)
        for (auto k = std::size_t(count(s)); k-- > 0; pace.step()) {
            std::size_t digits = k;
            for (const Index v : support[s]) {
                out.push_back(copies(v)[digits % copies(v).size()]);
                digits /= copies(v).size();
            }
            out.push_back(cocycle.coefficient(s));
        }
    return out;
}

}  // namespace cuppers
