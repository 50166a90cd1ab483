#include "flag/shrink.hpp"

#include <optional>
#include <queue>
#include <tuple>

#include "flag/matching.hpp"
#include "flag/scan.hpp"
#include "flag/simplex_table.hpp"

namespace cuppers {
namespace {

template <class Lunes>
class GraphClosure {
  public:
    GraphClosure(const Graph& graph, std::size_t top, const Vec<Index>& centres)
        : graph_(graph), top_(top), centres_(centres) {
        found_.reserve(top + 1);
        for (std::size_t q = 0; q <= top; ++q) {
            found_.push_back({SimplexTable(q + 1), {}, {}});
            found_[q].ranks.reserve(256);
            found_[q].faces.reserve(256 * (q + 1));
        }
    }

    // Takes in a simplex and whatever it needs, but for partners that only a lune can tell.
    void take(const Vertices& simplex, Index rank) {
        need(simplex, rank, false);
        work();
    }

    // A lune only ever asks for edges no later than its own, so they are opened backwards.
    void finish() {
        std::optional<Matching<Lunes>> matching;
        for (Index open = none; !waiting_.empty(); work()) {
            const auto [rank, q, number] = waiting_.top();
            waiting_.pop();
            if (!matching) matching.emplace(graph_, top_);
            if (std::exchange(open, rank) != rank) matching->open(rank, graph_.edge(rank));
            const Vertices simplex(found_[q].table[number]);
            join(simplex, accelerated([&] { return matching->partner(simplex); }), rank);
        }
    }

    Complex core() && {
        Complex complex;
        complex.layers.resize(top_ + 1);
        for (std::size_t q = 1; q <= top_; ++q) {
            Layer& layer = complex.layers[q];
            const Vec<Index>& ranks = found_[q].ranks;
            layer.vertices = std::move(found_[q].table.vertices);
            layer.faces = std::move(found_[q].faces);
            layer.values.assign(ranks.size(), -INFINITY);
            for (Index s = 0; s < layer.size(); ++s, pace_.step(q)) {
                if (q == 1)
                    layer.values[s] = graph_.length(
                        ranks[s], Edge{layer.vertices[2 * std::size_t(s)], complex.face(1, s, 0)});
                else  // every edge lies in one of any three faces
                    for (std::size_t i = 0; i < 3; ++i)
                        layer.values[s] =
                            std::max(layer.values[s], complex[q - 1].values[complex.face(q, s, i)]);
            }
        }
        for (std::size_t q = 1; q <= top_; ++q) {
            const Vec<Index>& ranks = found_[q].ranks;
            reorder(complex, q, order_by_key(ranks.size(), graph_.edge_count(), [&](Index s) {
                        return ranks[s];
                    }));
        }
        add_vertices(complex);
        return complex;
    }

  private:
    struct Found {
        SimplexTable table;
        Vec<Index> ranks, faces;
    };
    struct Task {
        Index q, number;
        bool find_partner;
    };

    Index rank_of(const Vertices& simplex) const {
        Index rank = 0;
        for (std::size_t i = 1; i < simplex.size(); ++i)
            for (std::size_t j = 0; j < i; ++j)
                rank = std::max(rank, graph_.rank(simplex[j], simplex[i]));
        return rank;
    }

    // Returns the number of the simplex. `rank` may be `none`, for not known.
    Index need(const Vertices& simplex, Index rank, bool find_partner) {
        const auto q = Index(simplex.size() - 1);
        if (q == 0) return simplex[0];
        Found& found = found_[q];
        // A simplex of the top dimension is no face: it comes once, as critical or as a partner.
        const auto [number, fresh] =
            q == top_ ? found.table.append(simplex.begin()) : found.table.insert(simplex.begin());
        if (fresh) {
            found.ranks.push_back(rank == none ? rank_of(simplex) : rank);
            found.faces.resize(found.faces.size() + q + 1);
            todo_.push_back({q, number, find_partner});
        }
        return number;
    }

    void join(const Vertices& simplex, Index partner, Index rank) {
        if (partner == none || simplex.has(partner)) return;
        Vertices coface(simplex);
        coface.insert(partner);
        need(coface, rank, false);
    }

    void work() {
        while (!todo_.empty()) {
            const Task task = todo_.back();
            todo_.pop_back();
            pace_.step(8 * task.q);
            const Vertices simplex(found_[task.q].table[task.number]);
            const Index rank = found_[task.q].ranks[task.number];
            const Edge edge = task.q == 1 ? Edge{simplex[0], simplex[1]} : graph_.edge(rank);
            const auto on_edge = [&](Index v) { return v == edge.u || v == edge.v; };
            for (std::size_t i = 0; i <= task.q; ++i) {
                const Index face =
                    need(simplex.without(i), on_edge(simplex[i]) ? none : rank, true);
                found_[task.q].faces[std::size_t(task.number) * (task.q + 1) + i] = face;
            }
            if (!task.find_partner) continue;
            const Index c = centres_[rank];
            const auto in_star = [&](Index v) {
                return on_edge(v) || v == c || graph_.rank(c, v) < rank;
            };
            if (std::all_of(simplex.begin(), simplex.end(), in_star))
                join(simplex, c, rank);
            else
                waiting_.emplace(rank, task.q, task.number);
        }
    }

    // Until now an edge's faces have been the numbers of its vertices.
    void add_vertices(Complex& complex) const {
        Layer& layer = complex.layers[0];
        Vec<Index> place(graph_.vertex_count);
        for (Index v = 0; v < graph_.vertex_count; ++v)
            if (graph_.vertex_values[v] < INFINITY) {
                place[v] = layer.size();
                layer.vertices.push_back(v);
                layer.values.push_back(graph_.vertex_values[v]);
            }
        if (layer.size() < graph_.vertex_count)
            for (Index& face : complex.layers[1].faces) face = place[face];
        sort_by_value(complex);
    }

    using Waiting = std::tuple<Index, Index, Index>;  // rank, dimension, number

    const Graph& graph_;
    std::size_t top_;
    const Vec<Index>& centres_;
    std::vector<Found> found_;
    Vec<Task> todo_;
    std::priority_queue<Waiting, Vec<Waiting>> waiting_;
    Pace pace_;
};

}  // namespace

Complex shrink(const Graph& graph, std::size_t top) {
    Scan found = scan(graph, top);
    job().begin("closing the core");
    return with_lunes(graph, [&](auto lunes) {
        GraphClosure<typename decltype(lunes)::type> closure(graph, top, found.centres);
        for (Vec<Index>& records : found.critical) {
            for (std::size_t at = 0; at < records.size(); at += 2 + records[at + 1]) {
                const Index* vertices = &records[at + 2];
                closure.take(Vertices({vertices, vertices + records[at + 1]}), records[at]);
            }
            records = Vec<Index>();
        }
        closure.finish();
        return std::move(closure).core();
    });
}

}  // namespace cuppers
