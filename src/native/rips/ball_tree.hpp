// The points of a cloud in nested balls, down to single points.
//
// Points are numbered along the tree. Balls only rule things out, and their bounds are rounded
// outwards. Whatever decides a bar is measured as Cloud measures it.
#pragma once

#include <algorithm>
#include <cmath>

#include "rips/graph.hpp"

namespace cuppers {

// Holds the points first … first + count - 1. Balls are numbered in preorder, from the root at 0.
struct Ball {
    double radius;
    Index first, count;
    Index right;  // the second child; the first is the next ball
    Index hub;    // the point nearest to the centre

    Index last() const { return first + count; }
};

// A point, and its distance from some other.
struct Near {
    double length;
    Index point;
};

class BallTree {
  public:
    // A search reads the points of a ball this small, and does not open it.
    static constexpr Index bucket = 8;

    // The points are distinct, and have no period.
    explicit BallTree(const Points& points);

    Index size() const { return Index(rows_.size()); }
    std::size_t dimension() const { return dimension_; }
    // Coordinates are padded with zeros to this multiple of four.
    std::size_t width() const { return width_; }
    const double* point(Index u) const { return &points_[u * width_]; }
    Points points() const { return {points_.data(), size(), width_, {}}; }
    // The input's row for each point.
    const Vec<Index>& rows() const { return rows_; }

    Index ball_count() const { return Index(balls_.size()); }
    const Ball& ball(Index b) const { return balls_[b]; }
    const double* centre(Index b) const { return &centres_[b * width_]; }
    // A length at which one point is adjacent to all, and the complex is a cone.
    double cone_radius() const;

    double square(const double* x, const double* y) const {
        double sum = add_four(0, x, y);
        for (std::size_t k = 4; k < width_; k += 4) sum = add_four(sum, x + k, y + k);
        return sum;
    }
    double distance(const double* x, const double* y) const { return std::sqrt(square(x, y)); }
    bool within(const double* x, const double* y, double length) const {
        return square(x, y) < length * std::fabs(length);
    }
    // From x to the nearest place in a ball, or less.
    double gap(const double* x, Index b) const {
        return below(distance(x, centre(b))) - balls_[b].radius;
    }

    // Beyond all that rounding and underflow can do to a length.
    double below(double length) const { return length * (1 - margin_) - underflow; }
    double above(double length) const { return length * (1 + margin_) + underflow; }

    Link link(Index u, Index v) const {
        return {std::min(u, v), std::max(u, v), distance(point(u), point(v))};
    }

    // Goes through the tree in order. open(b) says whether to go on to the children.
    template <class Open>
    void walk(Open open) const {
        for (Index b = 0; b < ball_count();) b += open(b) ? 1 : 2 * balls_[b].count - 1;
    }

    // Goes down the tree, to the child of lower score(b) first, and skips a ball whose score is
    // above `limit`, which may fall on the way. open(b) says whether to go on to the children.
    template <class Score, class Open>
    void search(const double& limit, Score score, Open open) const {
        struct Waiting {
            double score;
            Index ball;
        } stack[most_depth + 2];
        stack[0] = {score(Index(0)), 0};
        for (std::size_t size = 1; size > 0;) {
            const Waiting next = stack[--size];
            if (next.score > limit || !open(next.ball)) continue;
            const Index right = balls_[next.ball].right;
            const Waiting one{score(next.ball + 1), next.ball + 1}, other{score(right), right};
            const bool in_order = one.score <= other.score;
            stack[size + in_order] = one;
            stack[size + !in_order] = other;
            size += 2;
        }
    }

    // As `search`, with visit(u) for each point of the buckets that it reaches.
    template <class Score, class Visit>
    void search_points(const double& limit, Score score, Visit visit) const {
        search(limit, score, [&](Index b) {
            const Ball& here = balls_[b];
            if (here.count > bucket) return true;
            for (Index u = here.first; u < here.last(); ++u) visit(u);
            return false;
        });
    }

    // Lists the other points that are nearer to u than `reach`.
    void nearest(Index u, double reach, Vec<Near>& out) const;

  private:
    friend class TreeBuilder;
    static constexpr double underflow = 1e-155;
    static constexpr std::size_t most_depth = 96;

    static double add_four(double sum, const double* x, const double* y) {
        const double a = x[0] - y[0], b = x[1] - y[1], c = x[2] - y[2], d = x[3] - y[3];
        return sum + a * a + b * b + c * c + d * d;
    }

    std::size_t dimension_, width_;
    double margin_;
    Vec<double> points_, centres_;
    Vec<Index> rows_;
    Vec<Ball> balls_;
};

// The places in `edges` of the first to arrive, the second, and so on.
Vec<Item> order_of(const Vec<Link>& edges);
void sort_links(Vec<Link>& edges);

// What work(i, out) appends to `out`, for each i < count in order. Each costs about `steps`.
// make() gives a worker its `work`.
template <class T, class Make>
Vec<T> collect(std::size_t count, std::size_t steps, Make make) {
    const std::size_t share = std::clamp<std::size_t>(count / 64, 1, 256);
    Vec<Vec<T>> found((count + share - 1) / share);
    parallel_for(found.size(), workers_for(count * steps), [&](std::size_t task, int) {
        auto work = make();
        Vec<T> out;
        Pace pace;
        accelerated([&] {
            for (std::size_t i = task * share; i < std::min(count, (task + 1) * share); ++i) {
                work(Index(i), out);
                pace.step(steps);
            }
        });
        found[task] = std::move(out);
    });
    std::size_t total = 0;
    for (const Vec<T>& part : found) total += part.size();
    Vec<T> all;
    all.reserve(total);
    for (const Vec<T>& part : found) all.insert(all.end(), part.begin(), part.end());
    return all;
}

}  // namespace cuppers
