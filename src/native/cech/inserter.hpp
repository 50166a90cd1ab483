// Puts balls into a Delaunay triangulation. Each replaces the cells that it conflicts with (Bowyer
// and Watson). A ball with no conflict is hidden, and one whose cells are all replaced becomes so.
//
// Several inserters work on one mesh at once, with no lock (Marot, Pellerin and Remacle, "One
// machine, one minute, three billion tetrahedra"). Each owns a range of the balls, and touches only
// the cells whose vertices are all its own. The neighbours of those share a ball with it, so no
// other inserter replaces them. On a line they need not, so there one inserter must own everything.
#pragma once

#include <utility>

#include "cech/mesh.hpp"
#include "cech/predicates.hpp"

namespace cuppers::cech {

// The balls from `first` to before `last`.
struct Share {
    Index first, last;

    bool holds(Span<const Index> vertices) const {
        bool all = true;
        for (const Index vertex : vertices)
            all &= (vertex - first < last - first) | (vertex == outside);
        return all;
    }
};

// `Dimension` is as in predicates.hpp.
template <std::size_t Dimension>
class Inserter {
  public:
    // `start` is an inner cell of its own. New cells come from `unused`, and old ones go there.
    Inserter(Mesh& mesh, const Balls& balls, const Axes& axes, Share share, Index start,
             Vec<Index> unused)
        : mesh_(mesh),
          predicates_(balls, axes),
          share_(share),
          is_alone_(share.last - share.first == balls.size()),
          latest_(start),
          unused_(std::move(unused)) {}

    // False if that would take another's cells, or more room. Nothing has then changed.
    bool insert(Index ball) {
        const Index first = locate(ball);
        if (first == none) return false;
        if (!conflicts(first, ball)) return true;
        const bool can_fill = dig(first, ball) && has_cells_for_walls();
        if (can_fill) {
            fill(ball);
            unused_.insert(unused_.end(), cavity_.begin(), cavity_.end());
        } else {
            for (const auto [cell, i] : walls_) state(neighbours(cell)[i]) = State::untested;
        }
        for (const Index cell : cavity_) state(cell) = can_fill ? State::unused : State::untested;
        pace_.step(walls_.size() * width());
        return can_fill;
    }

    Vec<Index> unused() && { return std::move(unused_); }

  private:
    // A facet between the cavity and the rest: the one opposite a vertex of a doomed cell.
    struct Wall {
        Index cell, opposite;
    };

    std::size_t width() const { return Dimension ? Dimension + 1 : mesh_.width; }
    Index* vertices(Index cell) { return &mesh_.links[2 * width() * cell]; }
    Index* neighbours(Index cell) { return vertices(cell) + width(); }
    State& state(Index cell) { return mesh_.states[cell]; }
    // Where `item` is in a cell's list, or `width()` if nowhere.
    std::size_t find(const Index* list, Index item) const {
        std::size_t from_end = 0;
        for (std::size_t i = 0; i < width(); ++i) from_end += (list[i] == item) * (width() - i);
        return width() - from_end;
    }
    bool is_inner(Index cell) { return find(vertices(cell), outside) == width(); }
    bool owns(Index cell) { return is_alone_ || share_.holds({vertices(cell), neighbours(cell)}); }

    int side(Index cell, std::size_t i, Index ball) {
        return predicates_.side<Dimension>(vertices(cell), i, ball);
    }

    bool conflicts(Index cell, Index ball) {
        if (const std::size_t i = find(vertices(cell), outside); i < width()) {
            if (const int beyond = side(cell, i, ball)) return beyond > 0;
            cell = neighbours(cell)[i];
        }
        return predicates_.conflicts<Dimension>(vertices(cell), ball);
    }

    // Walks to the cell that holds the centre. In a Delaunay triangulation no walk has a cycle.
    Index locate(Index ball) {
        for (Index previous = none;; pace_.step()) {
            Index next = none;
            bool is_blocked = false;
            for (std::size_t i = 0; i < width() && next == none; ++i) {
                const Index other = neighbours(latest_)[i];
                if (other == previous || side(latest_, i, ball) >= 0) continue;
                is_blocked = !owns(other);
                if (!is_blocked) next = other;
            }
            if (next == none) return is_blocked ? none : latest_;
            if (!is_inner(next)) return next;
            previous = std::exchange(latest_, next);
        }
    }

    bool dig(Index first, Index ball) {
        cavity_.assign(1, first);
        state(first) = State::doomed;
        walls_.clear();
        for (std::size_t next = 0; next < cavity_.size(); ++next)
            for (Index i = 0, cell = cavity_[next]; i < width(); ++i) {
                const Index other = neighbours(cell)[i];
                if (!owns(other)) return false;
                if (state(other) == State::untested) {
                    state(other) = conflicts(other, ball) ? State::doomed : State::kept;
                    if (state(other) == State::doomed) cavity_.push_back(other);
                }
                if (state(other) == State::kept) walls_.push_back({cell, i});
            }
        return true;
    }

    bool has_cells_for_walls() {
        while (unused_.size() < walls_.size()) {
            if (is_alone_) mesh_.make_room(Mesh::block);
            if (!mesh_.take(unused_)) return false;
        }
        return true;
    }

    // Joins the ball to every wall. Each doomed cell is left pointing to the cells on its walls.
    void fill(Index ball) {
        for (const auto [cell, i] : walls_) {
            const Index made = unused_.back(), kept = std::exchange(neighbours(cell)[i], made);
            unused_.pop_back();
            for (std::size_t j = 0; j < width(); ++j) {
                vertices(made)[j] = j == i ? ball : vertices(cell)[j];
                neighbours(made)[j] = j == i ? kept : none;
            }
            neighbours(kept)[find(neighbours(kept), cell)] = made;
            state(made) = state(kept) = State::untested;
            if (is_inner(made)) latest_ = made;
        }
        for (const auto [cell, i] : walls_)
            for (std::size_t j = 0; j < width(); ++j)
                if (neighbours(neighbours(cell)[i])[j] == none) link(cell, i, j);
    }

    // Turns through the cavity about the ridge that lacks vertices i and j of a doomed cell, from
    // its wall i to the other wall on that ridge, and links the new cells on the two.
    void link(Index cell, std::size_t i, std::size_t j) {
        const Index start = neighbours(cell)[i];
        std::size_t behind = i, ahead = j;
        for (Index next; state(next = neighbours(cell)[ahead]) == State::doomed; cell = next) {
            ahead = find(vertices(next), vertices(cell)[behind]);
            behind = find(neighbours(next), cell);
        }
        const Index end = neighbours(cell)[ahead];
        neighbours(start)[j] = end;
        neighbours(end)[behind] = start;
    }

    Mesh& mesh_;
    Predicates predicates_;
    Share share_;
    bool is_alone_;
    Index latest_;
    Vec<Index> unused_, cavity_;
    Vec<Wall> walls_;
    Pace pace_;
};

}  // namespace cuppers::cech
