#include "cech/delaunay.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "support/dice.hpp"
#include "support/kdtree.hpp"

namespace cuppers::cech {
namespace {

// A vertex joined to every facet of the convex hull, so that each facet lies between two cells.
constexpr Index outside = none;

// Every cell is positively oriented. For one with the outside vertex, that means with any point
// beyond its facet in that vertex's place. Neighbour i of a cell is opposite its vertex i.
class Triangulation {
  public:
    Triangulation(const Points& cloud, const Flat& flat)
        : predicates_(cloud), axes_(flat.axes), width_(flat.corners.size()) {
        std::vector<Index> corners = flat.corners;
        if (predicates_.orientation(corners.data(), axes_) < 0) std::swap(corners[0], corners[1]);
        // Cell i lacks corner i, and the last one lacks the outside vertex.
        for (std::size_t i = 0; i <= width_; ++i) {
            const Index cell = create();
            for (std::size_t j = 0; j < width_; ++j) {
                vertices(cell)[j] = i == j ? outside : corners[j];
                neighbours(cell)[j] = Index(i == j ? width_ : j);
            }
            if (i == width_) continue;
            std::swap(vertices(cell)[0], vertices(cell)[1]);
            std::swap(neighbours(cell)[0], neighbours(cell)[1]);
        }
    }

    std::size_t size() const { return state_.size() - unused_.size(); }

    void insert(Index point) {
        dig(locate(point), point);
        fill(point);
        for (const Index cell : cavity_) state_[cell] = State::unused;
        unused_.insert(unused_.end(), cavity_.begin(), cavity_.end());
        pace_.step(walls_.size() * width_);
    }

    Vec<Index> cells() {
        Vec<Index> found;
        found.reserve(size() * width_);
        for (Index cell = 0; cell < state_.size(); ++cell, pace_.step()) {
            if (state_[cell] == State::unused || place(cell, outside) < width_) continue;
            found.insert(found.end(), vertices(cell), vertices(cell) + width_);
            std::sort(found.end() - std::ptrdiff_t(width_), found.end());
        }
        return found;
    }

  private:
    enum class State : char { untested, kept, doomed, unused };
    // A facet between the cavity and the rest: the one opposite a vertex of a doomed cell.
    struct Wall {
        Index cell;
        std::size_t opposite;
    };

    Index* vertices(Index cell) { return &links_[2 * width_ * cell]; }
    Index* neighbours(Index cell) { return vertices(cell) + width_; }
    // Where `item` is in a cell's list, or `width_` if nowhere.
    std::size_t find(const Index* list, Index item) const {
        std::size_t i = 0;
        while (i < width_ && list[i] != item) ++i;
        return i;
    }
    std::size_t place(Index cell, Index vertex) { return find(vertices(cell), vertex); }

    Index create() {
        if (unused_.empty()) {
            links_.resize(links_.size() + 2 * width_);
            state_.push_back(State::untested);
            return to_index(state_.size() - 1);
        }
        const Index cell = unused_.back();
        unused_.pop_back();
        state_[cell] = State::untested;
        return cell;
    }

    // The orientation of the cell with the point in place of vertex i.
    int side(Index cell, std::size_t i, Index point) {
        std::array<Index, max_flat + 1> simplex;
        std::copy_n(vertices(cell), width_, simplex.begin());
        simplex[i] = point;
        return predicates_.orientation(simplex.data(), axes_);
    }

    bool conflicts(Index cell, Index point) {
        if (const std::size_t i = place(cell, outside); i < width_) {
            if (const int beyond = side(cell, i, point)) return beyond > 0;
            cell = neighbours(cell)[i];
        }
        return predicates_.in_sphere(vertices(cell), point, axes_);
    }

    // Walks to a cell in conflict with the point. In a Delaunay triangulation no walk has a cycle.
    Index locate(Index point) {
        Index cell = latest_, previous = none;
        if (const std::size_t i = place(cell, outside); i < width_) cell = neighbours(cell)[i];
        while (place(cell, outside) == width_) {
            std::size_t i = 0;
            while (i < width_ && (neighbours(cell)[i] == previous || side(cell, i, point) >= 0))
                ++i;
            if (i == width_) break;
            previous = std::exchange(cell, neighbours(cell)[i]);
        }
        return cell;
    }

    void dig(Index first, Index point) {
        cavity_.assign(1, first);
        state_[first] = State::doomed;
        walls_.clear();
        for (std::size_t next = 0; next < cavity_.size(); ++next)
            for (std::size_t i = 0; i < width_; ++i) {
                const Index cell = cavity_[next], other = neighbours(cell)[i];
                if (state_[other] == State::untested) {
                    state_[other] = conflicts(other, point) ? State::doomed : State::kept;
                    if (state_[other] == State::doomed) cavity_.push_back(other);
                }
                if (state_[other] == State::kept) walls_.push_back({cell, i});
            }
    }

    // Joins the point to every wall. Each doomed cell is left pointing to the cells on its walls.
    void fill(Index point) {
        for (const auto [cell, i] : walls_) {
            latest_ = create();
            const Index kept = std::exchange(neighbours(cell)[i], latest_);
            std::copy_n(vertices(cell), width_, vertices(latest_));
            vertices(latest_)[i] = point;
            std::fill_n(neighbours(latest_), width_, none);
            neighbours(latest_)[i] = kept;
            neighbours(kept)[find(neighbours(kept), cell)] = latest_;
            state_[kept] = State::untested;
        }
        for (const auto [cell, i] : walls_)
            for (std::size_t j = 0; j < width_; ++j)
                if (neighbours(neighbours(cell)[i])[j] == none) link(cell, i, j);
    }

    // Turns through the cavity about the ridge that lacks vertices i and j of a doomed cell, from
    // its wall i to the other wall on that ridge, and links the new cells on the two.
    void link(Index cell, std::size_t i, std::size_t j) {
        const Index start = neighbours(cell)[i];
        std::size_t behind = i, ahead = j;
        for (Index next; state_[next = neighbours(cell)[ahead]] == State::doomed; cell = next) {
            ahead = place(next, vertices(cell)[behind]);
            behind = find(neighbours(next), cell);
        }
        const Index end = neighbours(cell)[ahead];
        neighbours(start)[j] = end;
        neighbours(end)[behind] = start;
    }

    Predicates predicates_;
    const Axes& axes_;
    std::size_t width_;
    Vec<Index> links_, unused_, cavity_;
    Vec<State> state_;
    Vec<Wall> walls_;
    Index latest_ = 0;
    Pace pace_;
};

// What listing the faces will need for each vertex of each cell, at the least.
constexpr std::size_t bytes_per_corner = 28;

// Points go in by rounds, each as large as all those before it.
std::size_t end_of_round(std::size_t done, std::size_t count) {
    return std::min(count, 2 * done + 32);
}

}  // namespace

std::optional<Flat> span_of(const Points& cloud, const Vec<Index>& rows) {
    Predicates predicates(cloud);
    Flat flat{{}, {rows[0]}};
    for (const Index row : rows) {
        // The row is off the flat if some further axis shows that it makes a true simplex.
        flat.corners.push_back(row);
        const auto shows = [&](std::size_t axis) {
            const auto agrees = [&](Index corner) {
                return cloud[corner][axis] == cloud[row][axis];
            };
            if (std::count(flat.axes.begin(), flat.axes.end(), axis) ||
                std::all_of(flat.corners.begin(), flat.corners.end(), agrees))
                return false;
            flat.axes.push_back(axis);
            if (predicates.orientation(flat.corners.data(), flat.axes)) return true;
            flat.axes.pop_back();
            return false;
        };
        std::size_t axis = 0;
        while (axis < cloud.dimension && !shows(axis)) ++axis;
        if (axis == cloud.dimension) flat.corners.pop_back();
        if (flat.axes.size() > max_flat) return std::nullopt;
        if (flat.axes.size() == cloud.dimension) break;
    }
    return flat;
}

// Rounds are random samples, which keeps cavities small. Within one, walks are short.
Vec<Index> insertion_order(const Points& cloud, Vec<Index> rows) {
    Dice dice;
    for (std::size_t i = 1; i < rows.size(); ++i) std::swap(rows[i], rows[dice.below(i + 1)]);
    for (std::size_t done = 0, end; done < rows.size(); done = end) {
        end = end_of_round(done, rows.size());
        const KdTree round(cloud.coordinates, cloud.dimension,
                           {rows.data() + done, rows.data() + end}, 2);
        std::copy(round.rows().begin(), round.rows().end(), rows.data() + done);
    }
    return rows;
}

std::optional<Vec<Index>> delaunay(const Points& cloud, const Vec<Index>& rows, const Flat& flat,
                                   double budget) {
    if (flat.axes.empty()) return rows;
    Triangulation triangulation(cloud, flat);
    Pace pace;
    double density = 0;  // cells for each point so far
    for (std::size_t done = 0; done < rows.size();) {
        for (const std::size_t end = end_of_round(done, rows.size()); done < end; ++done) {
            if (std::count(flat.corners.begin(), flat.corners.end(), rows[done])) continue;
            triangulation.insert(rows[done]);
            if (double(triangulation.size()) > budget) return std::nullopt;
            pace.step(1 << 10, done, rows.size());
        }
        // The density rises with the sample, on curves even in proportion, until the noise shows.
        // So its latest rise is trusted for two more rounds at most, and only in a large sample.
        const double cells = double(triangulation.size());
        const double before = std::exchange(density, cells / double(done));
        const double rounds = std::min(2.0, std::log2(double(rows.size()) / double(done)));
        const double rise = cells > 1e5 && before > 0 ? std::pow(density / before, rounds) : 1;
        const double expected = density * rise * double(rows.size());
        if (expected > budget) return std::nullopt;
        job().foresee(expected * double(flat.corners.size() * bytes_per_corner));
    }
    return triangulation.cells();
}

}  // namespace cuppers::cech
