#include "cech/images.hpp"

#include "cech/delaunay.hpp"
#include "complex/fine.hpp"

namespace cuppers::cech {
namespace {

class Images {
  public:
    // The vertices of a cell, and whatever could be in its sphere, lie within a period of each
    // other.
    Images(const Points& cloud, const Vec<Index>& rows, double margin) : cloud_(cloud) {
        std::vector<double> point(cloud.dimension);
        const auto place = [&](auto& self, Index row, std::size_t axis, bool moved) -> void {
            if (axis == cloud.dimension) {
                coordinates_.insert(coordinates_.end(), point.begin(), point.end());
                rows_.push_back(row);
                return moved_.push_back(moved);
            }
            const double x = cloud[row][axis], period = cloud.period[axis];
            const auto next = [&](double coordinate) {
                point[axis] = coordinate;
                self(self, row, axis + 1, moved || coordinate != x);
            };
            if (period < INFINITY && period - x <= margin) next(x - period);
            next(x);
            if (period < INFINITY && x <= margin) next(x + period);
        };
        Pace pace;
        for (const Index row : insertion_order(cloud, rows)) {
            place(place, row, 0, false);
            pace.step(64);
        }
    }

    Points points() const {
        return {coordinates_.data(), to_index(rows_.size()), cloud_.dimension, {}};
    }

    // Of the copies of a cell, it takes the one whose least row has not been moved.
    void add_short_faces(Span<Index> cell, Vec<Index>& out) const {
        std::sort(cell.begin(), cell.end(), [&](Index a, Index b) { return rows_[a] < rows_[b]; });
        const Word whole = bit(cell.size()) - 1;
        const bool is_whole = is_short(cell, whole);
        for (Word face = whole; face > 0; --face) {
            if (!moved_[cell[lowest_bit(face)]] && is_short(cell, face)) {
                for (Word rest = face; rest; rest &= rest - 1)
                    out.push_back(rows_[cell[lowest_bit(rest)]]);
                out.resize(out.size() + cell.size() - count_bits(face), Index(out.back()));
            }
            if (is_whole) return;
        }
    }

  private:
    bool is_short(Span<Index> cell, Word face) const {
        for (std::size_t axis = 0; axis < cloud_.dimension; ++axis) {
            double low = INFINITY, high = -INFINITY;
            for (Word rest = face; rest; rest &= rest - 1) {
                const double x = coordinates_[cell[lowest_bit(rest)] * cloud_.dimension + axis];
                low = std::min(low, x);
                high = std::max(high, x);
            }
            if (2 * (high - low) >= cloud_.period[axis]) return false;
        }
        return true;
    }

    const Points& cloud_;
    Vec<double> coordinates_;
    Vec<Index> rows_;
    Vec<char> moved_;
};

}  // namespace

std::optional<Cells> periodic_delaunay(const Points& cloud, const Vec<Index>& rows, double margin,
                                       double budget) {
    double copies = 1;
    for (const double period : cloud.period)
        if (period < INFINITY) copies *= 1 + 2 * std::min(1.0, margin / period);
    if (cloud.dimension > max_flat || copies * double(rows.size()) > budget) return std::nullopt;

    const Images images(cloud, rows, margin);
    const Points points = images.points();
    const Vec<Index> order = first_cells(points.size);
    const Flat flat = *span_of(points, order);
    std::optional<Vec<Index>> cells = delaunay(points, order, flat, budget);
    if (!cells) return std::nullopt;
    Cells found{{}, flat.corners.size()};
    Pace pace;
    for (Index* cell = cells->data(); cell < cells->data() + cells->size(); cell += found.width) {
        images.add_short_faces({cell, cell + found.width}, found.vertices);
        pace.step(64);
    }
    return found;
}

}  // namespace cuppers::cech
