#include "cech/skeleton.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace cuppers::cech {
namespace {

// Whether three short edges go round a periodic box, and so bound no triangle.
bool winds(const Points& cloud, Index a, Index b, Index c) {
    for (std::size_t axis = 0; axis < cloud.period.size(); ++axis) {
        const double x = cloud[a][axis];
        const double y = cloud.image(cloud[b][axis], x, axis);
        if (2 * std::abs(y - cloud.image(cloud[c][axis], x, axis)) > cloud.period[axis])
            return true;
    }
    return false;
}

}  // namespace

Skeleton::Skeleton(const Balls& balls, const Lattice& lattice, std::vector<double> box,
                   double threshold)
    : balls_(balls),
      lattice_(lattice),
      centres_(balls.centres(std::move(box))),
      threshold_(threshold) {
    Layer& vertices = complex_.layers.emplace_back();
    vertices.vertices = balls.rows;
    vertices.values.resize(balls.size());
    for (Index ball = 0; ball < balls.size(); ++ball)
        vertices.values[ball] = 0 - balls.radius(ball);
}

void Skeleton::open_layer(Lists<Corner> children) {
    complex_.layers.emplace_back();
    children_.push_back(std::move(children));
    resize_top(children_.back().items.size());
}

void Skeleton::resize_top(std::size_t size) {
    Layer& layer = complex_.layers.back();
    layer.faces.resize(size * (top() + 1));
    layer.values.resize(to_index(size));
    if (top() > 1) return;
    squares_.resize(size);
    if (lattice_.size && centres_.period.empty()) layer.shifts.resize(size);
}

Index Skeleton::child(std::size_t q, Index parent, Corner last) const {
    const Lists<Corner>& children = children_[q];
    Index first = children.start[parent], count = children.start[parent + 1] - first;
    if (count == 0) return none;
    while (count > 1) {
        const Index half = count / 2;
        first += children.items[first + half] <= last ? half : 0;
        count -= half;
    }
    return children.items[first] == last ? first : none;
}

Square Skeleton::measure_edge(Index tail, Corner head, Vec<Twofold>& step) const {
    const Index other = vertex_of(head);
    for (std::size_t axis = 0; axis < step.size(); ++axis) {
        const double x = balls_[tail][axis], y = balls_[other][axis];
        step[axis] =
            lattice_.size ? balls_.at(other, axis) - balls_.at(tail, axis) : exact_sum(y, -x);
        if (centres_.image(y, x, axis) != y)
            step[axis] = step[axis] + Twofold{std::copysign(centres_.period[axis], x - y), 0};
    }
    lattice_.move(step.data(), shift_of(head));
    return squared_length(span_of(step));
}

template <std::size_t Dimension>
bool Skeleton::measure(Index simplex, Index parent, Corner last, Vec<Twofold>& step) {
    const std::size_t q = Dimension ? Dimension : top();
    const Layer& below = complex_.layers[q - 1];
    Layer& layer = complex_.layers[q];
    Vec<Shift>& shifts = complex_.layers[1].shifts;
    Index* const faces = &layer.faces[simplex * (q + 1)];
    faces[q] = parent;
    if constexpr (Dimension == 1) {
        faces[0] = vertex_of(last);
        if (!shifts.empty()) shifts[simplex] = shift_of(last);
        squares_[simplex] = measure_edge(parent, last, step);
    } else {
        // The facet that lacks the first corner is seen from the second.
        const Shift second = shifts.empty() ? 0 : shifts[complex_.face_on(q - 1, parent, 3)];
        for (std::size_t i = 0; i < q; ++i) {
            faces[i] = child(q - 2, below.faces[parent * q + i], i ? last : last - second);
            if (faces[i] == none) return false;
        }
    }
    double value = below.values[parent];
    for (std::size_t i = 0; i < q; ++i) value = std::max(value, below.values[faces[i]]);

    if (q == 1 && !balls_.is_weighted) {
        value = value_of(scaled(squares_[simplex].value, 0.25), squares_[simplex].exponent);
    } else if (value <= threshold_) {
        Simplex<Dimension> measured(q, balls_.is_weighted);
        for (std::size_t i = 0; i <= q; ++i) {
            for (std::size_t j = 0; j < i; ++j)
                measured.edge(i, j) = squares_[complex_.face_on(q, simplex, bit(i) | bit(j))];
            if (balls_.is_weighted)
                measured.radius(i) = balls_.radii[complex_.face_on(q, simplex, bit(i))];
        }
        value = std::max(value, measured.own_value());
    }
    layer.values[simplex] = value;
    return true;
}

bool Skeleton::measure_any(Index simplex, Index parent, Corner last, Vec<Twofold>& step) {
    if (top() == 1) return measure<1>(simplex, parent, last, step);
    if (top() == 2) return measure<2>(simplex, parent, last, step);
    if (top() == 3) return measure<3>(simplex, parent, last, step);
    return measure<0>(simplex, parent, last, step);
}

void Skeleton::add_layer(Lists<Corner> children) {
    open_layer(std::move(children));
    const Lists<Corner>& listed = children_.back();
    const std::size_t size = listed.items.size(), tasks = 1 + size / 4096;
    parallel_for(tasks, workers_for(20 * size), [&](std::size_t task, int) {
        const auto first = Index(size * task / tasks), last = Index(size * (task + 1) / tasks);
        const auto after = std::upper_bound(listed.start.begin(), listed.start.end(), first);
        auto parent = Index(after - listed.start.begin() - 1);
        Vec<Twofold> step(balls_.dimension);
        accelerated([&] {
            for (Index simplex = first; simplex < last; ++simplex) {
                while (listed.start[parent + 1] <= simplex) ++parent;
                if (!measure_any(simplex, parent, listed.items[simplex], step))
                    throw std::logic_error("the cells of a triangulation do not fit together");
            }
        });
    });
}

void Skeleton::offer(Index parent, Index vertex, Vec<Twofold>& step) {
    if (top() == 2 &&
        winds(centres_, complex_.face(1, parent, 1), complex_.face(1, parent, 0), vertex))
        return;
    Vec<Corner>& kept = children_.back().items;
    const Index simplex = to_index(kept.size());
    if (simplex == top_size()) resize_top(kept.size() + 1);
    if (measure_any(simplex, parent, make_corner(vertex, 0), step) &&
        complex_.layers.back().values[simplex] <= threshold_)
        kept.push_back(make_corner(vertex, 0));
}

Complex Skeleton::release() && {
    job().begin("sorting simplices");
    squares_ = Vec<Square>();
    children_.clear();
    sort_by_value(complex_);
    for (std::size_t q = 0; q <= top(); ++q) {
        Layer& layer = complex_.layers[q];
        const std::size_t size = layer.count_below(std::nextafter(threshold_, INFINITY));
        const auto cut = [&](auto& rows, std::size_t width) {
            if (rows.size() <= size * width) return;
            rows.resize(size * width);
            rows.shrink_to_fit();
        };
        cut(layer.vertices, q + 1);
        cut(layer.faces, q + 1);
        cut(layer.values, 1);
        cut(layer.shifts, 1);
    }
    while (top() > 0 && top_size() == 0) complex_.layers.pop_back();
    return std::move(complex_);
}

}  // namespace cuppers::cech
