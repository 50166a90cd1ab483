#include "large/shrink.hpp"

#include "large/cells.hpp"
#include "large/closure.hpp"
#include "large/empty_lunes.hpp"
#include "large/lune.hpp"

namespace cuppers {
namespace {

// The triangles that the lunes of these edges leave unmatched, in order of arrival.
Vec<Cone> critical_triangles(const BallTree& tree, Span<const Link> edges) {
    const Vec<Item> along_tree =
        order_by_key(edges.size(), tree.size(), [&](Index i) { return edges[i].u; });
    Vec<Item> found = collect<Item>(edges.size(), 1000, [&] {
        return [&](Index k, Vec<Item>& out) {
            const Index i = id_of(along_tree[k]);
            const Lune lune(tree, edges[i]);
            if (const Index c = lune.centre(); c != none)
                lune.for_other_components(c, [&](Index w) { out.push_back(make_item(i, w)); });
        };
    });
    std::sort(found.begin(), found.end());
    Vec<Cone> triangles;
    for (const Item item : found) triangles.push_back({edges[key_of(item)], id_of(item)});
    return triangles;
}

// Finds the critical triangles in one window of lengths after another, while a loop is open.
class Sweep {
  public:
    Sweep(const BallTree& tree, Closure& closure, double threshold, double most_steps)
        : tree_(tree),
          closure_(closure),
          births_(closure.births()),
          end_(std::nextafter(std::min(threshold, tree.above(2 * tree.ball(0).radius)), INFINITY)),
          most_suspects_(8 * std::size_t(tree.size()) + 1024),
          budget_{most_steps} {}

    void run() {
        if (births_.empty()) return;
        // Most loops are small, and a few wide windows see them all filled.
        const double usual = 1.75 * births_[births_.size() * 9 / 10];
        for (double from = resume(0); from < end_;) {
            double to = std::max(1.25 * from, std::nextafter(from, INFINITY));
            if (to < usual)
                to = std::max(to, usual / std::pow(4, std::floor(std::log2(usual / to) / 2)));
            from = scan({from, std::min(to, end_)});
        }
    }

  private:
    // The first length from `from` on at which a loop is open, if the core is whole below `from`.
    double resume(double from) const {
        const auto next = std::lower_bound(births_.begin(), births_.end(), from);
        if (closure_.filled() < std::size_t(next - births_.begin())) return from;
        return next == births_.end() ? INFINITY : *next;
    }

    // Returns where the next window starts.
    double scan(Window window) {
        job().begin("scanning lunes");
        const double planned = window.to;
        Vec<Link> suspects = find_suspects(tree_, window, most_suspects_, budget_);
        if (window.to < planned) most_suspects_ *= 2;
        tree_.sort(suspects);

        // Suspects crowd just after the death of a large loop, which may be the last.
        job().begin("closing the core");
        const Link* const all = suspects.data();
        const auto count_below = [&](double length) {
            const auto shorter = [&](const Link& edge) { return edge.length < length; };
            return std::size_t(std::partition_point(all, all + suspects.size(), shorter) - all);
        };
        double from = window.from;
        for (std::size_t batch = 64; from < window.to; batch *= 2) {
            const std::size_t first = count_below(from);
            double to = window.to;
            if (first + batch < suspects.size())
                to = std::min(to, std::nextafter(all[first + batch].length, INFINITY));
            closure_.take(critical_triangles(tree_, {all + first, all + count_below(to)}));
            from = resume(to);
        }
        return from;
    }

    const BallTree& tree_;
    Closure& closure_;
    const Vec<double>& births_;
    double end_;
    std::size_t most_suspects_;
    Budget budget_;
};

}  // namespace

std::optional<Complex> shrink_large(const BallTree& tree, std::size_t top, double threshold,
                                    double most_steps) {
    Closure closure(tree, empty_lunes(tree, threshold));
    try {
        if (top > 1) Sweep(tree, closure, threshold, most_steps).run();
    } catch (const Budget::Exceeded&) {
        return std::nullopt;
    }
    Complex complex = std::move(closure).core();
    complex.layers.resize(top + 1);
    return complex;
}

}  // namespace cuppers
