#include "large/closure.hpp"

#include <numeric>

#include "large/lune.hpp"

namespace cuppers {
namespace {

// The complex of `count` rows and these edges between them, which are in order of arrival.
Complex complex_of_edges(Index count, const Vec<Link>& edges) {
    Complex complex;
    complex.layers.resize(2);
    complex.layers[0].vertices.resize(count);
    std::iota(complex.layers[0].vertices.begin(), complex.layers[0].vertices.end(), Index(0));
    complex.layers[0].values.assign(count, 0.0);
    Layer& layer = complex.layers[1];
    layer.vertices.reserve(2 * edges.size());
    layer.faces.reserve(2 * edges.size());
    layer.values.reserve(edges.size());
    for (const Link& edge : edges) {
        const auto [u, v] = std::minmax(edge.u, edge.v);
        layer.vertices.insert(layer.vertices.end(), {u, v});
        layer.faces.insert(layer.faces.end(), {v, u});
        layer.values.push_back(edge.length);
    }
    return complex;
}

}  // namespace

Closure::Closure(const BallTree& tree, Vec<Link> critical)
    : tree_(tree), edges_(std::move(critical)) {
    Vec<Index> parents(tree.size());
    std::iota(parents.begin(), parents.end(), Index(0));
    const auto root = [&](Index u) {
        while (parents[u] != u) u = parents[u] = parents[parents[u]];
        return u;
    };
    Pace pace;
    for (const Link& edge : edges_) {
        const Index ends[] = {edge.u, edge.v};
        numbers_.insert(ends);
        const Index u = root(edge.u), v = root(edge.v);
        parents[std::max(u, v)] = std::min(u, v);
        if (u == v) {
            births_.push_back(edge.length);
            loops_.add_generator();
        } else {
            loops_.add_zero();
        }
        pace.step(16);
    }
}

Index Closure::need(Index u, Index v) {
    const Index ends[] = {std::min(u, v), std::max(u, v)};
    const auto [number, fresh] = numbers_.insert(ends);
    if (fresh) edges_.push_back(tree_.link(u, v));
    return number;
}

Closure::Triangle Closure::add_triangle(Index edge, Index apex) {
    const Index from_u = need(edges_[edge].u, apex), from_v = need(edges_[edge].v, apex);
    return triangles_.emplace_back(Triangle{edge, from_u, from_v, apex});
}

// Edges point from the lower point to the higher.
std::array<Loops::Term, 3> Closure::boundary(const Triangle& triangle) const {
    const Link& edge = edges_[triangle.edge];
    return {{{triangle.edge, -1},
             {triangle.from_u, edge.u < triangle.apex ? 1 : -1},
             {triangle.from_v, triangle.apex < edge.v ? 1 : -1}}};
}

void Closure::take(const Vec<Cone>& triangles) {
    Pace pace;
    std::size_t matched = edges_.size();
    const std::size_t first = triangles_.size();
    for (const Cone& cone : triangles) {
        add_triangle(need(cone.edge.u, cone.edge.v), cone.apex);
        pace.step(32);
    }
    while (matched < edges_.size()) {
        const std::size_t count = edges_.size() - matched;
        const Vec<Item> along_tree =
            order_by_key(count, tree_.size(), [&](Index i) { return edges_[matched + i].u; });
        Vec<Index> centres(count);
        collect<char>(count, 300, [&] {
            return [&](Index k, Vec<char>&) {
                const Index i = id_of(along_tree[k]);
                centres[i] = Lune(tree_, edges_[matched + i]).centre();
            };
        });
        for (const Index centre : centres) {
            const auto sides = boundary(add_triangle(Index(matched++), centre));
            loops_.add_sum(sides[1], sides[2]);
            pace.step(32);
        }
    }
    for (std::size_t i = 0; i < triangles.size(); ++i) loops_.fill(boundary(triangles_[first + i]));
}

Complex Closure::core() && {
    job().begin("closing the core");
    numbers_ = SimplexTable(2);
    loops_ = Loops();
    const auto count = Index(tree_.places().size());
    Vec<Link> listed;
    listed.reserve(count - tree_.size() + edges_.size());
    for (Index row = 0; row < count; ++row)
        if (const Index first = tree_.row(tree_.places()[row]); first != row)
            listed.push_back({first, row, 0});
    Vec<Index> place(edges_.size());
    Pace pace;
    for (const Item item : tree_.order(edges_)) {
        const Link& edge = edges_[id_of(item)];
        place[id_of(item)] = to_index(listed.size());
        listed.push_back({tree_.row(edge.u), tree_.row(edge.v), edge.length});
        pace.step(8);
    }
    edges_ = Vec<Link>();
    Complex complex = complex_of_edges(count, listed);

    // An edge's partner was added after its critical triangles, and arrives before them.
    std::reverse(triangles_.begin(), triangles_.end());
    const Vec<Item> order = order_by_key(triangles_.size(), Index(listed.size()),
                                         [&](Index t) { return place[triangles_[t].edge]; });
    Layer& layer = complex.layers.emplace_back();
    layer.vertices.resize(3 * order.size());
    layer.faces.resize(3 * order.size());
    layer.values.resize(order.size());
    in_stretches(order.size(), [&](std::size_t first, std::size_t last) {
        for (std::size_t t = first; t < last; ++t) {
            const Triangle& triangle = triangles_[id_of(order[t])];
            const Link& edge = listed[key_of(order[t])];
            // Each vertex, above the face that lacks it.
            Item corners[] = {make_item(edge.u, place[triangle.from_v]),
                              make_item(edge.v, place[triangle.from_u]),
                              make_item(tree_.row(triangle.apex), key_of(order[t]))};
            std::sort(corners, corners + 3);
            for (std::size_t i = 0; i < 3; ++i) {
                layer.vertices[3 * t + i] = key_of(corners[i]);
                layer.faces[3 * t + i] = id_of(corners[i]);
            }
            layer.values[t] = edge.length;
        }
    });
    return complex;
}

}  // namespace cuppers
