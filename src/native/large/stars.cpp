#include "large/stars.hpp"

#include <cfloat>
#include <cstring>

namespace cuppers {
namespace {

constexpr std::size_t most_neighbours = 255, lanes = 8;
constexpr float far_away = 1e9f;

// Works in floats, from the point u as origin and with the star's radius as unit. A comparison that
// they cannot settle counts against the proof.
class Star {
  public:
    Star(const BallTree& tree, Window window, Vec<double>& horizons)
        : tree_(tree),
          window_(window),
          horizons_(horizons),
          margin_(float(tree.width() + 16) * 4 * FLT_EPSILON),
          coordinates_(tree.width() * room) {}

    void operator()(Index u, Vec<Link>& out) {
        if (horizons_[u] <= window_.from) return;
        const double reach = tree_.nearest(u, window_.to, most_neighbours, near_);
        if (reach < window_.to) horizons_[u] = reach;
        bool loaded = false;
        for (std::size_t j = 0; j < near_.size(); ++j) {
            if (near_[j].point < u || near_[j].length < window_.from) continue;
            if (!std::exchange(loaded, true)) load(u, reach);
            if (!connected(j)) out.push_back({u, near_[j].point, near_[j].length});
        }
    }

  private:
    static constexpr std::size_t room = most_neighbours + 1;
    using Row = float[room];

    void load(Index u, double reach) {
        size_ = (near_.size() + lanes - 1) / lanes * lanes;
        const double* const origin = tree_.point(u);
        const double scale = 1 / std::max(reach, 1e-140);
        for (std::size_t i = 0; i < size_; ++i) {
            const double* const x = i < near_.size() ? tree_.point(near_[i].point) : origin;
            float sum = 0;
            for (std::size_t k = 0; k < tree_.width(); ++k) {
                const auto offset = float((x[k] - origin[k]) * scale);
                coordinates_[k * room + i] = offset;
                sum += offset * offset;
            }
            own_[i] = i < near_.size() ? sum : far_away;
        }
    }

    // The squares of the distances from neighbour j.
    void measure(std::size_t j, float* CUPPERS_RESTRICT out) const {
        for (std::size_t k = 0; k < tree_.width(); k += 4) {
            const float *a = &coordinates_[k * room], *b = a + room, *c = b + room, *d = c + room;
            const auto square = [&](std::size_t i) {
                const float p = a[i] - a[j], q = b[i] - b[j], r = c[i] - c[j], s = d[i] - d[j];
                return (p * p + q * q) + (r * r + s * s);
            };
            if (k == 0)
                for (std::size_t i = 0; i < size(); ++i) out[i] = square(i);
            else
                for (std::size_t i = 0; i < size(); ++i) out[i] += square(i);
        }
    }

    // A neighbour whose value(i) ≥ 0 is least, but for its last few bits.
    template <class Value>
    std::size_t least(Value value) const {
        std::int32_t best = INT32_MAX;
        for (std::int32_t i = 0; i < std::int32_t(size()); ++i) {
            const float x = value(i);
            std::int32_t bits;
            std::memcpy(&bits, &x, sizeof bits);
            best = std::min(best, (bits & -std::int32_t(room)) | i);
        }
        return std::size_t(best) % room;
    }

    // Whether the lune of the edge to neighbour j is surely connected, and not empty. It grows from
    // the member nearest to the midpoint, by bridges to those that are left.
    bool connected(std::size_t j) {
        const float sure = own_[j] * (1 - margin_) - 1e-20f;
        const float maybe = own_[j] * (1 + margin_) + 1e-20f;
        measure(j, far_);
        const std::size_t c = least([&](auto i) {
            const float sum = own_[i] + far_[i];
            far_[i] = std::max(own_[i], far_[i]);
            return far_[i] < sure ? sum : far_away;
        });
        if (far_[c] >= sure) return false;
        far_[j] = far_away;
        for (measure(c, gap_);;) {
            std::int32_t left = -1;
            for (std::int32_t i = 0; i < std::int32_t(size()); ++i)
                left = std::max(left, ((far_[i] <= maybe) & (gap_[i] >= sure)) ? i : -1);
            if (left < 0) return true;
            measure(std::size_t(left), spare_);
            const auto length = [&](auto i) {
                const float square = spare_[i];
                return std::max(far_[i], gap_[i]) < sure ? square : far_away;
            };
            const std::size_t bridge = least(length);
            if (length(bridge) >= sure) return false;
            measure(bridge, spare_);
            for (std::size_t i = 0; i < size(); ++i) gap_[i] = std::min(gap_[i], spare_[i]);
        }
    }

    // Tells the compiler that the loops have no remainder.
    std::size_t size() const { return size_ / lanes * lanes; }

    const BallTree& tree_;
    Window window_;
    Vec<double>& horizons_;
    float margin_;
    Vec<Near> near_;
    std::size_t size_ = 0;
    Vec<float> coordinates_;  // a row for each axis
    // Squares of distances: from u, from the farther end, and from the nearest member reached.
    alignas(32) Row own_, far_, gap_, spare_;
};

}  // namespace

Vec<Link> screen_stars(const BallTree& tree, Window window, Vec<double>& horizons) {
    return collect<Link>(tree.size(), 2000, [&] { return Star(tree, window, horizons); });
}

}  // namespace cuppers
