#include "cech/delaunay.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cech/inserter.hpp"
#include "complex/fine.hpp"
#include "support/dice.hpp"
#include "support/kdtree.hpp"

namespace cuppers::cech {
namespace {

// What the complex will need for each vertex of each cell, at the least.
constexpr std::size_t bytes_per_corner = 24;
// With fewer balls than this in a share, too many of them lie near its edge.
constexpr std::size_t least_share = 1000;
constexpr std::size_t balls_per_leaf = 8;

// The nodes at one depth of the tree that sorted the balls. `count` is a power of 2.
std::vector<Share> shares_of(Index size, std::size_t count) {
    std::vector<KdTree::Node> nodes{{0, 0, (size + balls_per_leaf - 1) / balls_per_leaf}};
    for (std::size_t i = 0; i + 1 < count; ++i)
        nodes.insert(nodes.end(), {nodes[i].left(), nodes[i].right()});
    std::vector<Share> shares;
    for (std::size_t i = count - 1; i < nodes.size(); ++i)
        shares.push_back({Index(nodes[i].first * balls_per_leaf),
                          Index(std::min<std::size_t>(size, nodes[i].last * balls_per_leaf))});
    return shares;
}

// Balls go in by rounds, each a random sample as large as all those before it, which keeps cavities
// small. Within a round they keep their order, so walks are short.
Lists<Index> rounds_of(Index first, Index last, const std::vector<Index>& left_out) {
    const unsigned count = 1 + bit_width((last - first) / 32);
    return Lists<Index>::gather(count, [&](auto put) {
        Dice dice;
        for (Index ball = first; ball < last; ++ball) {
            const unsigned round = bit_width(dice.below(std::size_t(1) << (count - 1)));
            if (!std::count(left_out.begin(), left_out.end(), ball)) put(round, ball);
        }
    });
}

}  // namespace

std::optional<Flat> flat_of(const Balls& balls) {
    Flat flat{{}, {0}};
    Predicates predicates(balls, flat.axes);
    for (Index ball = 1; ball < balls.size() && flat.axes.size() < balls.dimension; ++ball) {
        // The ball is off the flat if some further axis shows that it makes a true simplex.
        flat.corners.push_back(ball);
        const auto shows = [&](std::size_t axis) {
            const auto differs = [&](Index corner) {
                return balls.at(corner, axis) != balls.at(ball, axis);
            };
            if (std::count(flat.axes.begin(), flat.axes.end(), axis) ||
                std::none_of(flat.corners.begin(), flat.corners.end(), differs))
                return false;
            flat.axes.push_back(axis);
            if (predicates.orientation<0>(flat.corners.data())) return true;
            flat.axes.pop_back();
            return false;
        };
        std::size_t axis = 0;
        while (axis < balls.dimension && !shows(axis)) ++axis;
        if (axis == balls.dimension) flat.corners.pop_back();
        if (flat.axes.size() > max_flat) return std::nullopt;
    }
    std::sort(flat.axes.begin(), flat.axes.end());
    return flat;
}

void sort_in_space(Balls& balls, Index first) {
    if (first == balls.size()) return;
    Vec<Index> order = first_cells(balls.size());
    const KdTree tree(balls[0], balls.dimension, {order.begin() + first, order.end()},
                      balls_per_leaf);
    std::copy(tree.rows().begin(), tree.rows().end(), order.begin() + first);
    balls = balls.chosen(order);
}

Delaunay::Delaunay(const Balls& balls, Flat flat)
    : balls_(balls), flat_(std::move(flat)), mesh_{flat_.corners.size()}, unused_(1) {
    std::vector<Index>& corners = flat_.corners;
    const std::size_t width = mesh_.width;
    if (Predicates(balls, axes()).orientation<0>(corners.data()) < 0)
        std::swap(corners[0], corners[1]);
    // Enough for most clouds of a plane or of space, so that the cells need not be moved.
    const std::size_t likely = Mesh::block + std::size_t(balls.size()) * (width < 4 ? 3 : 9);
    mesh_.links.reserve(2 * width * likely);
    mesh_.make_room(Mesh::block);
    mesh_.take(unused_[0]);
    // Cell i lacks corner i, and the last one lacks the outside vertex.
    for (std::size_t i = 0; i <= width; ++i, unused_[0].pop_back()) {
        Index *vertices = &mesh_.links[2 * width * i], *neighbours = vertices + width;
        mesh_.states[i] = State::untested;
        for (std::size_t j = 0; j < width; ++j) {
            vertices[j] = i == j ? outside : corners[j];
            neighbours[j] = Index(i == j ? width : j);
        }
        if (i == width) continue;
        std::swap(vertices[0], vertices[1]);
        std::swap(neighbours[0], neighbours[1]);
    }
}

bool Delaunay::extend(double budget) {
    const Lists<Index> rounds = rounds_of(done_, balls_.size(), flat_.corners);
    // Only the first balls to be added lie in space as they do in their order.
    const int threads = done_ == 0 && mesh_.width > 2 ? job().threads() : 1;
    const double total = balls_.size();
    double density = 0;  // cells for each ball so far
    for (std::size_t round = 0; round < rounds.size(); ++round) {
        const Span<const Index> waiting = rounds[round];
        if (threads > 1) mesh_.make_room(std::size_t(1.5 * density * double(waiting.size())));
        insert({waiting.begin(), waiting.end()}, std::size_t(threads));
        // The density rises with the sample, on curves even in proportion, until the noise shows.
        // So its latest rise is trusted for two more rounds at most, and only in a large sample.
        const double done = total - double(rounds.items.size() - rounds.start[round + 1]);
        const double cells = double(count_cells()), before = std::exchange(density, cells / done);
        const double doublings = std::min(2.0, std::log2(total / done));
        const double rise = cells > 1e5 && before > 0 ? std::pow(density / before, doublings) : 1;
        const double expected = density * rise * total;
        if (expected > budget) return false;
        job().foresee(expected * double(mesh_.width * bytes_per_corner));
    }
    done_ = balls_.size();
    return true;
}

// What the owner of a share cannot put in waits for a pass with half as many shares.
void Delaunay::insert(Vec<Index> waiting, std::size_t most_shares) {
    while (!waiting.empty()) {
        std::size_t count = 1;
        while (count < most_shares && waiting.size() >= 2 * count * least_share) count *= 2;
        most_shares = count / 2;
        const std::vector<Share> shares = shares_of(balls_.size(), count);
        unused_.resize(std::max(unused_.size(), count));
        std::vector<Index> starts(count, 0);
        for (std::size_t i = 0; i < count; ++i)
            for (Index& cell = starts[i]; cell < mesh_.size(); ++cell)
                if (mesh_.is_inner(cell) && shares[i].holds(mesh_.vertices(cell))) break;
        const Index no_start = mesh_.size();

        std::vector<Vec<Index>> put_off(count);
        const auto work = [&](std::size_t i, auto inserter) {
            const auto first = std::lower_bound(waiting.begin(), waiting.end(), shares[i].first);
            const auto last = std::lower_bound(first, waiting.end(), shares[i].last);
            Pace pace;
            accelerated([&] {
                for (auto ball = first; ball < last; ++ball) {
                    if (starts[i] == no_start || !inserter.insert(*ball))
                        put_off[i].push_back(*ball);
                    pace.step(256, std::size_t(ball - first), std::size_t(last - first));
                }
            });
            unused_[i] = std::move(inserter).unused();
        };
        const std::size_t dimension = axes().size() == balls_.dimension ? balls_.dimension : 0;
        parallel_for(count, std::min(int(count), job().threads()), [&](std::size_t i, int) {
            Vec<Index> own = std::move(unused_[i]);
            if (dimension == 2)
                work(i, Inserter<2>(mesh_, balls_, axes(), shares[i], starts[i], std::move(own)));
            else if (dimension == 3)
                work(i, Inserter<3>(mesh_, balls_, axes(), shares[i], starts[i], std::move(own)));
            else
                work(i, Inserter<0>(mesh_, balls_, axes(), shares[i], starts[i], std::move(own)));
        });
        waiting.clear();
        for (const Vec<Index>& some : put_off)
            waiting.insert(waiting.end(), some.begin(), some.end());
    }
}

std::size_t Delaunay::count_cells() const {
    std::size_t count = mesh_.size();
    for (const Vec<Index>& some : unused_) count -= some.size();
    return count;
}

}  // namespace cuppers::cech
