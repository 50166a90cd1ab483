// Puts balls into a Delaunay triangulation. Each replaces the cells that it conflicts with (Bowyer
// and Watson). A ball with no conflict is hidden, and one whose cells are all replaced becomes so.
//
// Several inserters work on one mesh at once, with no lock (Marot, Pellerin and Remacle, "One
// machine, one minute, three billion tetrahedra"). Each owns a range of the balls, and touches only
// the cells whose vertices are all its own. The neighbours of those share a ball with it, so no
// other inserter replaces them. On a line they need not, so there one inserter must own everything.
#pragma once

#include <utility>

#include "cech/few.hpp"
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

    // It does not branch on a verdict, which cannot be guessed, so that several tests overlap.
    bool dig(Index first, Index ball) {
        std::size_t doomed = 1, walls = 0;
        bool is_own = true;
        state(cavity_room_[0] = first) = State::doomed;
        for (std::size_t next = 0; next < doomed && is_own; ++next) {
            if (doomed + walls + width() > cavity_room_.size()) {
                cavity_room_.resize(2 * cavity_room_.size());
                wall_room_.resize(cavity_room_.size());
            }
            for (Index i = 0, cell = cavity_room_[next]; i < width(); ++i) {
                const Index other = neighbours(cell)[i];
                if (!(is_own = owns(other))) break;
                bool is_doomed = state(other) == State::doomed;
                if (state(other) == State::untested) {
                    is_doomed = conflicts(other, ball);
                    state(other) = State(int(State::kept) + is_doomed);
                    for (std::size_t j = 0; j < width(); ++j)
                        prefetch(vertices(is_doomed ? neighbours(other)[j] : other));
                    cavity_room_[doomed] = other;
                    doomed += is_doomed;
                }
                wall_room_[walls] = {cell, i};
                walls += !is_doomed;
            }
        }
        cavity_ = {cavity_room_.data(), cavity_room_.data() + doomed};
        walls_ = {wall_room_.data(), wall_room_.data() + walls};
        return is_own;
    }

    bool has_cells_for_walls() {
        while (unused_.size() < walls_.size()) {
            if (is_alone_) mesh_.make_room(Mesh::block);
            if (!mesh_.take(unused_)) return false;
        }
        return true;
    }

    // Makes the cell on a wall. The doomed cell and the kept one are left pointing to it.
    Index make_cell(Wall wall) {
        const Index made = unused_.back();
        unused_.pop_back();
        const Index kept = std::exchange(neighbours(wall.cell)[wall.opposite], made);
        neighbours(kept)[find(neighbours(kept), wall.cell)] = made;
        state(made) = state(kept) = State::untested;
        return kept;
    }

    // Joins the ball to every wall.
    void fill(Index ball) {
        // The walls are a triangulated sphere, so they have half as many vertices, and two more.
        if (Dimension == 3 && walls_.size() / 2 + 2 < Few::most) return fill_space(ball);
        for (const auto [cell, i] : walls_) {
            const Index kept = make_cell({cell, i}), made = neighbours(cell)[i];
            for (std::size_t j = 0; j < width(); ++j) {
                vertices(made)[j] = j == i ? ball : vertices(cell)[j];
                neighbours(made)[j] = j == i ? kept : none;
            }
            if (is_inner(made)) latest_ = made;
        }
        for (const auto [cell, i] : walls_)
            for (std::size_t j = 0; j < width(); ++j)
                if (neighbours(neighbours(cell)[i])[j] == none) link(cell, i, j);
    }

    // The same in space, where two new cells meet if they have one edge in opposite directions.
    void fill_space(Index ball) {
        struct Made {
            Index cell, a, b, c;
        } made[2 * Few::most];
        Index by_edge[Few::most][Few::most];
        few_.clear();
        const auto number_of = [&](Index vertex) {
            return few_.number_of(std::min(vertex, share_.last) - share_.first);
        };
        for (std::size_t k = 0; k < walls_.size(); ++k) {
            const auto [doomed, i] = walls_[k];
            const Index kept = make_cell(walls_[k]), cell = neighbours(doomed)[i];
            // This order is an even permutation of the doomed cell's.
            const Index* old = vertices(doomed);
            const Index own[] = {ball, old[i ^ 1], old[i ^ 2], old[i ^ 3], kept};
            std::copy_n(own, 5, vertices(cell));
            const Index a = number_of(own[1]), b = number_of(own[2]), c = number_of(own[3]);
            by_edge[a][b] = by_edge[b][c] = by_edge[c][a] = cell;
            made[k] = {cell, a, b, c};
            if (std::max({own[1], own[2], own[3]}) != outside) latest_ = cell;
        }
        for (std::size_t k = 0; k < walls_.size(); ++k) {
            const auto [cell, a, b, c] = made[k];
            neighbours(cell)[1] = by_edge[c][b];
            neighbours(cell)[2] = by_edge[a][c];
            neighbours(cell)[3] = by_edge[b][a];
        }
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
    Vec<Index> unused_, cavity_room_ = Vec<Index>(64);
    Vec<Wall> wall_room_ = Vec<Wall>(64);
    Span<Index> cavity_;
    Span<Wall> walls_;
    Few few_{Dimension == 3 ? share_.last - share_.first + 1 : 0};
    Pace pace_;
};

}  // namespace cuppers::cech
