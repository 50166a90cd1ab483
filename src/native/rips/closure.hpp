// Step 1: the core is the critical simplices, closed under faces and partners. It is a subcomplex
// onto which every K_t collapses, so it has the same persistent cohomology ring.
//
// A `Source` of edges says when they arrive, and what the matching does with their simplices:
//   Time                      when an edge arrives; a simplex arrives with its last edge
//   time(u, v), edge(time), length(time), order(times)
//   centre(time)              the centre of the edge's lune, if that is known at once
//   ask(question)             to be answered later
//   answer(simplex_of, join)  calls join(question, partner) for some; false if none are left
#pragma once

#include <optional>

#include "rips/graph.hpp"
#include "rips/simplex_table.hpp"
#include "rips/vertices.hpp"

namespace cuppers {

// Asks for the partner of a simplex of the core, by its dimension and its number.
template <class Time>
struct Question {
    Time time;
    Index q, number;

    bool operator<(const Question& other) const {
        return std::tie(time, q, number) < std::tie(other.time, other.q, other.number);
    }
};

template <class Source>
class Closure {
  public:
    using Time = typename Source::Time;

    // Through dimension `top`, which is at least 1.
    Closure(Source& source, std::size_t top) : source_(source), top_(top) {
        found_.reserve(top + 1);
        for (std::size_t q = 0; q <= top; ++q) {
            found_.push_back({SimplexTable(q + 1), {}});
            found_[q].faces.reserve(256 * (q + 1));
        }
    }

    // Takes in a critical simplex and whatever it needs, but for partners that must be asked for.
    void take(const Vertices& simplex, Time time) {
        need(simplex, &time, false);
        work();
    }

    // Takes in those partners, and whatever they need.
    void finish() {
        const auto simplex_of = [&](const Question<Time>& question) {
            return Vertices(found_[question.q].table[question.number]);
        };
        const auto take_partner = [&](const Question<Time>& question, Index partner) {
            join(simplex_of(question), question, partner);
            work();
        };
        while (source_.answer(simplex_of, take_partner)) pace_.step();
    }

    // Simplices are numbered as they are taken in. The i-th face of one lacks its vertex i.
    Index count(std::size_t q) const { return found_[q].table.size(); }
    const Index* faces(std::size_t q, Index simplex) const {
        return &found_[q].faces[simplex * (q + 1)];
    }
    Time time_of_edge(Index edge) const { return times_[edge]; }

    // A vertex whose value is +∞ is left out.
    Complex core(const Vec<double>& vertex_values) && {
        Complex complex;
        complex.layers.resize(top_ + 1);
        for (std::size_t q = 1; q <= top_; ++q) {
            complex.layers[q].vertices = std::move(found_[q].table.vertices);
            complex.layers[q].faces = std::move(found_[q].faces);
        }
        found_.clear();
        sort_layers(complex);
        add_vertices(complex, vertex_values);
        return complex;
    }

  private:
    struct Found {
        SimplexTable table;
        Vec<Index> faces;
    };
    struct Task {
        Question<Time> simplex;
        bool find_partner;
    };

    Time time_of(const Vertices& simplex) const {
        Time time = source_.time(simplex[0], simplex[1]);
        for (std::size_t i = 2; i < simplex.size(); ++i)
            for (std::size_t j = 0; j < i; ++j)
                time = std::max(time, source_.time(simplex[j], simplex[i]));
        return time;
    }

    // Returns the number of the simplex. Its time may be `known`.
    Index need(const Vertices& simplex, const Time* known, bool find_partner) {
        const auto q = Index(simplex.size() - 1);
        Found& found = found_[q];
        // A simplex of the top dimension is no face: it comes once, as critical or as a partner.
        const auto [number, fresh] =
            q == top_ ? found.table.append(simplex.span()) : found.table.insert(simplex.span());
        if (!fresh) return number;
        const Time time = known ? *known : time_of(simplex);
        if (q == 1) {
            times_.push_back(time);
            found.faces.push_back(simplex[1]);
            found.faces.push_back(simplex[0]);
        } else {
            for (std::size_t i = 0; i <= q; ++i) found.faces.push_back(none);
        }
        todo_.push_back({{time, q, number}, find_partner});
        return number;
    }

    void join(const Vertices& simplex, const Question<Time>& which, Index partner) {
        if (partner == none || simplex.has(partner)) return;
        Vertices coface(simplex);
        const std::size_t place = coface.insert(partner), size = coface.size();
        const Index number = need(coface, &which.time, false);
        found_[size - 1].faces[number * size + place] = which.number;
    }

    void work() {
        accelerated([&] {
            while (!todo_.empty()) {
                const Task task = todo_.back();
                todo_.pop_back();
                pace_.step(8 * task.simplex.q);
                switch (task.simplex.q) {
                    case 1:
                        close<1>(task);
                        break;
                    case 2:
                        close<2>(task);
                        break;
                    case 3:
                        close<3>(task);
                        break;
                    default:
                        close<0>(task);
                }
            }
        });
    }

    // Takes in a simplex's faces and its partner. A `Dimension` other than 0 lets the loops unroll.
    template <std::size_t Dimension>
    void close(const Task& task) {
        const std::size_t q = Dimension ? Dimension : task.simplex.q,
                          first = task.simplex.number * (q + 1);
        const Time time = task.simplex.time;
        const Index* const own = &found_[q].table.vertices[first];
        const Vertices simplex({own, own + q + 1});
        const Edge edge = q == 1 ? Edge{simplex[0], simplex[1]} : source_.edge(time);
        const auto on_edge = [&](Index v) { return v == edge.u || v == edge.v; };
        for (std::size_t i = 0; q > 1 && i <= q; ++i) {
            if (found_[q].faces[first + i] != none) continue;
            const Index face =
                need(simplex.without(i), on_edge(simplex[i]) ? nullptr : &time, true);
            found_[q].faces[first + i] = face;
        }
        if (!task.find_partner) return;
        const std::optional<Index> c = source_.centre(time);
        const auto in_star = [&](Index v) {
            return on_edge(v) || v == *c || source_.time(*c, v) < time;
        };
        if (c && std::all_of(simplex.begin(), simplex.end(), in_star))
            join(simplex, task.simplex, *c);
        else
            source_.ask(task.simplex);
    }

    // Gives the simplices their values, and puts them in the order of their last edges.
    void sort_layers(Complex& complex) {
        const Vec<Item> edges = source_.order(times_);
        Vec<double>& lengths = complex.layers[1].values;
        lengths.resize(times_.size());
        in_stretches(lengths.size(), [&](std::size_t first, std::size_t last) {
            Pace pace;
            for (std::size_t i = first; i < last; ++i, pace.step(16))
                lengths[i] = source_.length(times_[i]);
        });
        times_ = Vec<Time>();
        reorder(complex, 1, edges);
        Vec<Index> below = first_cells(complex[1].size());  // the last edge of each face
        for (std::size_t q = 2; q <= top_; ++q) {
            Layer& layer = complex.layers[q];
            Vec<Index> own(layer.vertices.size() / (q + 1));
            for (Index s = 0; s < own.size(); ++s, pace_.step()) {
                const Index* face = &layer.faces[s * (q + 1)];  // every edge is in one of any three
                own[s] = std::max({below[face[0]], below[face[1]], below[face[2]]});
            }
            const Vec<Item> order =
                order_by_key(own.size(), complex[1].size(), [&](Index s) { return own[s]; });
            reorder(complex, q, order);
            layer.values.resize(own.size());
            for (Index s = 0; s < own.size(); ++s)
                layer.values[s] = lengths[own[s] = key_of(order[s])];
            below = std::move(own);
        }
    }

    // Until now an edge's faces have been the numbers of its vertices.
    static void add_vertices(Complex& complex, const Vec<double>& values) {
        Layer& layer = complex.layers[0];
        Vec<Index> place(values.size());
        for (Index v = 0; v < values.size(); ++v)
            if (values[v] < INFINITY) {
                place[v] = layer.size();
                layer.vertices.push_back(v);
                layer.values.push_back(values[v]);
            }
        if (layer.size() < values.size())
            for (Index& face : complex.layers[1].faces) face = place[face];
        sort_by_value(complex);
    }

    Source& source_;
    std::size_t top_;
    std::vector<Found> found_;
    Vec<Time> times_;  // of the edges
    Vec<Task> todo_;
    Pace pace_;
};

// Critical simplices, each with the place of its last edge in some list.
class CriticalSimplices {
  public:
    void add(Index edge, const Vertices& simplex) {
        records_.push_back(edge);
        records_.push_back(Index(simplex.size()));
        records_.insert(records_.end(), simplex.begin(), simplex.end());
    }
    template <class Visit>
    void for_each(Visit visit) const {
        for (std::size_t at = 0; at < records_.size(); at += 2 + records_[at + 1]) {
            const Index* vertices = &records_[at + 2];
            visit(records_[at], Vertices({vertices, vertices + records_[at + 1]}));
        }
    }

  private:
    Vec<Index> records_;
};

}  // namespace cuppers
