#include "rips/searched.hpp"

#include <queue>

#include "rips/closure.hpp"
#include "rips/empty_lunes.hpp"
#include "rips/loops.hpp"
#include "rips/matching.hpp"
#include "rips/screen.hpp"
#include "rips/tree_lunes.hpp"

namespace cuppers {
namespace {

Vertices as_simplex(const Link& edge) {
    const Index ends[] = {edge.u, edge.v};
    return Vertices({ends, ends + 2});
}

// The source that a Closure asks. Its questions are answered in rounds, in parallel.
class SearchedEdges {
  public:
    using Time = Link;

    SearchedEdges(const BallTree& tree, std::size_t top) : tree_(tree), top_(top) {}

    Time time(Index u, Index v) const { return tree_.link(u, v); }
    static Edge edge(const Time& time) { return {time.u, time.v}; }
    static double length(const Time& time) { return time.length; }
    static Vec<Item> order(const Vec<Time>& times) { return order_of(times); }
    std::optional<Index> centre(const Time& time) const {
        const Index known = top_ > 2 ? opened_.find(as_simplex(time).span()) : none;
        return known == none ? std::nullopt : std::optional(centres_[known]);
    }
    void ask(const Question<Time>& question) { waiting_.push_back(question); }

    template <class SimplexOf, class Join>
    bool answer(SimplexOf simplex_of, Join join) {
        if (waiting_.empty()) return false;
        const Vec<Question<Time>> asked = along_tree(std::exchange(waiting_, {}));
        const Vec<Index> partners = collect<Index>(asked.size(), 300 * (top_ - 1), [&] {
            const auto part = top_ > 2 ? TreeLunes::whole : TreeLunes::centre;
            return [&, matching = Matching<TreeLunes>(top_, tree_, part), is_first = true](
                       Index i, Vec<Index>& out) mutable {
                const Time time = asked[i].time;
                if (std::exchange(is_first, false) || !(asked[i - 1].time == time))
                    matching.open(time, edge(time));
                out.push_back(matching.partner(simplex_of(asked[i])));
            };
        });
        for (std::size_t i = 0; i < asked.size(); ++i)
            if (top_ > 2 && asked[i].q == 1) remember(asked[i].time, partners[i]);
        for (std::size_t i = 0; i < asked.size(); ++i) join(asked[i], partners[i]);
        return true;
    }

    void remember(const Time& time, Index centre) {
        if (opened_.insert(as_simplex(time).span()).second) centres_.push_back(centre);
    }

  private:
    // That keeps near searches together, and the questions about one edge.
    Vec<Question<Time>> along_tree(const Vec<Question<Time>>& questions) const {
        const auto end = [&](Index i) { return questions[i].time.u; };
        const auto by_other_end = [&](Span<Item> items, std::size_t) {
            if (top_ > 2) settle_ties(items, [&](Index i) { return questions[i].time.v; });
        };
        Vec<Question<Time>> sorted;
        sorted.reserve(questions.size());
        for (const Item item : order_by_key(questions.size(), tree_.size(), end, by_other_end))
            sorted.push_back(questions[id_of(item)]);
        return sorted;
    }

    const BallTree& tree_;
    std::size_t top_;
    Vec<Question<Time>> waiting_;
    SimplexTable opened_{2};
    Vec<Index> centres_;  // of those edges
};

// Takes the critical simplices into a core, in one window of lengths after another.
class LengthSweep {
  public:
    // `empty` are the edges with empty lunes, in order of arrival.
    LengthSweep(const BallTree& tree, std::size_t top, const Vec<Link>& empty, SearchedEdges& edges,
                Closure<SearchedEdges>& closure)
        : tree_(tree),
          top_(top),
          edges_(edges),
          closure_(closure),
          screen_(tree, top > 2),
          most_suspects_((top > 2 ? 64 : 4) * std::size_t(tree.size()) + 1024) {
        Vec<Index> parents = first_cells(tree.size());
        const auto root = [&](Index u) {
            while (parents[u] != u) u = parents[u] = parents[parents[u]];
            return u;
        };
        Pace pace;
        loops_.resize(Index(empty.size()));
        for (Index i = 0; i < empty.size(); ++i, pace.step(16)) {
            const Index u = root(empty[i].u), v = root(empty[i].v);
            parents[std::max(u, v)] = std::min(u, v);
            if (u == v) births_.push_back(empty[i].length);
            if (u == v) loops_.set_generator(i);
        }
        // Most loops are small, and a few wide windows see them all filled.
        const double typical = empty.empty() ? 0 : empty[empty.size() * 9 / 10].length;
        usual_ = 1.75 * (births_.empty() ? typical : births_[births_.size() * 9 / 10]);
        first_ = empty.empty() ? INFINITY : empty.front().length;
    }

    // Through the lengths below `end`.
    void run(double end) {
        for (double from = resume(first_); from < end;) {
            double to = std::max(growth * from, 1e-150);
            if (to < usual_)
                to = std::max(to, usual_ / std::pow(4, std::floor(std::log2(usual_ / to) / 2)));
            from = std::max(scan({from, std::min(to, end)}, share(to, end)), screen_.next_length());
            from = resume(from);
        }
    }

  private:
    static constexpr double growth = 1.4;

    // The first length from `from` on that matters, if the core is whole below `from`.
    double resume(double from) const {
        const auto next = std::lower_bound(births_.begin(), births_.end(), from);
        if (top_ > 2 || loops_.filled() < std::size_t(next - births_.begin())) return from;
        return next == births_.end() ? INFINITY : *next;
    }

    // A guess at how much of the work that is left lies in the window that ends at `to`.
    double share(double to, double end) const {
        const double windows_left = std::log(std::max(end / to, 1.0)) / std::log(growth);
        return std::pow(std::min(to / usual_, 1.0), 2) / (1.2 + windows_left / 7);
    }

    // Returns where the next window starts.
    double scan(Window window, double share) {
        const double planned = window.to;
        const Vec<Link> suspects = screen_.find_suspects(window, most_suspects_, 0.7 * share);
        if (window.to < planned) most_suspects_ *= 2;

        // Suspects crowd just after the death of a large loop, which may be the last.
        const Link* const all = suspects.data();
        const auto count_below = [&](double length) {
            const auto shorter = [&](const Link& edge) { return edge.length < length; };
            return std::size_t(std::partition_point(all, all + suspects.size(), shorter) - all);
        };
        double from = window.from;
        for (std::size_t batch = top_ > 2 ? suspects.size() : 64; from < window.to; batch *= 2) {
            const std::size_t first = count_below(from);
            double to = window.to;
            if (first + batch < suspects.size())
                to = std::min(to, std::nextafter(all[first + batch].length, INFINITY));
            const Span<const Link> some{all + first, all + count_below(to)};
            job().begin("closing the core",
                        0.3 * share * double(some.size()) / double(suspects.size() + 1));
            take(some);
            from = resume(to);
        }
        return from;
    }

    void take(Span<const Link> suspects) {
        const Index first = closure_.count(2);
        for (const Critical& found : match(suspects)) {
            const Link& edge = suspects[found.suspect];
            if (top_ > 2) edges_.remember(edge, found.centre);
            closure_.take(Vertices({found.vertices, found.vertices + found.size}), edge);
        }
        const Index partners = closure_.count(2);
        closure_.finish();
        if (top_ == 2) fill_loops(first, partners);
    }

    struct Critical {
        Index suspect, centre, size, vertices[4];
    };

    // The critical simplices of these edges, in order of arrival.
    Vec<Critical> match(Span<const Link> suspects) const {
        const Vec<Item> along_tree =
            order_by_key(suspects.size(), tree_.size(), [&](Index i) { return suspects[i].u; });
        Vec<Critical> found = collect<Critical>(suspects.size(), 1000, [&] {
            const auto part = top_ > 2 ? TreeLunes::whole : TreeLunes::components;
            return [&, matching = Matching<TreeLunes>(top_, tree_, part)](
                       Index k, Vec<Critical>& out) mutable {
                const Index i = id_of(along_tree[k]);
                const std::size_t first = out.size();
                const auto report = [&](const Vertices& simplex) {
                    Critical& next = out.emplace_back(Critical{i, none, Index(simplex.size()), {}});
                    std::copy_n(simplex.begin(), std::min<Index>(next.size, 4), next.vertices);
                };
                const Index c =
                    matching.find_critical(suspects[i], edges_.edge(suspects[i]), report);
                for (std::size_t j = first; j < out.size(); ++j) out[j].centre = c;
            };
        });
        Vec<Critical> sorted;
        sorted.reserve(found.size());
        const auto arrival = [&](Index j) { return found[j].suspect; };
        for (const Item item : order_by_key(found.size(), Index(suspects.size()), arrival))
            sorted.push_back(found[id_of(item)]);
        return sorted;
    }

    // The triangles from `first` on are new. Those from `partners` on are matched with an edge.
    void fill_loops(Index first, Index partners) {
        const auto boundary = [&](Index triangle) {
            const Index* faces = closure_.faces(2, triangle);
            return Loops::Boundary{{{faces[0], 1}, {faces[1], -1}, {faces[2], 1}}};
        };
        const auto earlier = [&](Loops::Term a, Loops::Term b) {
            return closure_.time_of_edge(a.edge) < closure_.time_of_edge(b.edge);
        };
        loops_.resize(closure_.count(1));
        Pace pace;
        for (Index triangle = partners; triangle < closure_.count(2); ++triangle, pace.step(8)) {
            Loops::Boundary sides = boundary(triangle);
            std::iter_swap(sides.begin(), std::max_element(sides.begin(), sides.end(), earlier));
            loops_.match_first(sides);
        }
        for (Index triangle = first; triangle < partners; ++triangle)
            loops_.fill(boundary(triangle));
    }

    const BallTree& tree_;
    std::size_t top_;
    SearchedEdges& edges_;
    Closure<SearchedEdges>& closure_;
    LuneScreen screen_;
    Loops loops_;
    Vec<double> births_;  // of the loops, ascending
    double first_, usual_;
    std::size_t most_suspects_;
};

// Hands a cocycle the edges that touch its support, a window of lengths at a time, so that few
// edges wait and the growth can be foreseen.
class Spread {
  public:
    Spread(const BallTree& tree, std::size_t top, Extension& cocycle)
        : tree_(tree),
          cocycle_(cocycle),
          // Any member of its lune gives an edge the same value.
          matching_(cocycle.degree() > 1 ? top : 1, tree,
                    cocycle.degree() > 1 ? TreeLunes::whole : TreeLunes::centre) {
        for (Index s = 0; s < cocycle.support().size(); ++s) {
            const Span<const Index> simplex = cocycle.support()[s];
            double value = 0;
            for (std::size_t i = 1; i < simplex.size(); ++i)
                for (std::size_t j = 0; j < i; ++j)
                    value = std::max(value, tree.link(simplex[i], simplex[j]).length);
            from_ = std::min(from_, value);
        }
    }

    void run(double end) {
        const Vec<Index>& touched = cocycle_.touched();
        for (const double start = from_; from_ < end; from_ = to_) {
            if (from_ > start) foresee(end);
            to_ = std::min(end, std::max(1.2 * from_, 1e-150));
            const double power = 2.0 * double(cocycle_.degree()),
                         done = std::pow(from_ / end, power);
            job().begin("extending the cocycle",
                        0.95 * (std::pow(to_ / end, power) - done) / (1 - done));
            listed_.assign(tree_.size(), 0);
            std::size_t next = 0;
            for (; next < touched.size(); ++next) list(touched[next], nullptr);
            for (std::size_t solved = 1; !waiting_.empty(); ++solved) {
                const Link edge = waiting_.top();
                waiting_.pop();
                if (matching_.open(edge, {edge.u, edge.v})) cocycle_.solve(matching_);
                for (; next < touched.size(); ++next) list(touched[next], &edge);
                if (solved % 64 == 0) job().poll((edge.length - from_) / (to_ - from_));
            }
        }
    }

  private:
    // What a simplex of the support comes to, here and in the array that the user gets.
    static constexpr double bytes_per_simplex = 128;

    struct Latest {
        bool operator()(const Link& a, const Link& b) const { return b < a; }
    };

    // Queues the window's edges at u, or only those after a given one.
    void list(Index u, const Link* after) {
        tree_.nearest(u, to_, near_);
        for (const Near near : near_) {
            const Link edge{std::min(u, near.point), std::max(u, near.point), near.length};
            if (listed_[near.point] || edge.length < from_) continue;
            if (!after || *after < edge) waiting_.push(edge);
        }
        listed_[u] = 1;
        pace_.step(near_.size());
    }

    // Refuses at once what would be refused in the end. A support grows faster than the stars of
    // its points, to the power of its degree.
    void foresee(double end) {
        const SimplexTable& support = cocycle_.support();
        if (support.size() < 100000) return;
        double growth[15];
        for (std::size_t i = 0; i < 15; ++i) {
            const Index u = support[Index(std::size_t(support.size() - 1) * (i + 1) / 15)][0];
            tree_.nearest(u, end, near_);
            const auto now = std::count_if(near_.begin(), near_.end(),
                                           [&](Near near) { return near.length < from_; });
            growth[i] = double(near_.size() + 1) / double(now + 1);
        }
        std::nth_element(growth, growth + 3, growth + 15);
        const double more = std::pow(growth[3], 1.25 * double(cocycle_.degree())) - 1;
        job().foresee(bytes_per_simplex * support.size() * more);
    }

    const BallTree& tree_;
    Extension& cocycle_;
    Matching<TreeLunes> matching_;
    Vec<char> listed_;
    double from_ = INFINITY, to_ = 0;
    std::priority_queue<Link, Vec<Link>, Latest> waiting_;
    Vec<Near> near_;
    Pace pace_;
};

}  // namespace

Complex shrink(const BallTree& tree, std::size_t top, double threshold) {
    SearchedEdges edges(tree, top);
    Closure closure(edges, top);
    {
        job().begin("finding empty lunes", top == 1 ? 0.8 : top == 2 ? 0.1 : 0.05);
        const Vec<Link> empty = empty_lunes(tree, threshold);
        for (const Link& edge : empty) closure.take(as_simplex(edge), edge);
        const double end = std::nextafter(std::min(threshold, tree.cone_radius()), INFINITY);
        if (top > 1) LengthSweep(tree, top, empty, edges, closure).run(end);
    }
    job().begin("closing the core", 0.1);
    return std::move(closure).core(Vec<double>(tree.size(), 0.0));
}

void extend(const BallTree& tree, std::size_t top, Extension& cocycle, double end) {
    Spread(tree, top, cocycle).run(end);
}

}  // namespace cuppers
