#include "cubical/plane.hpp"

#include <array>

#include "complex/complex.hpp"
#include "cubical/relief.hpp"
#include "support/hash_index.hpp"

namespace cuppers::cubical {
namespace {

// Follows paths to the extrema at which they end.
class Walker {
  public:
    static constexpr std::size_t most_paths = 512;

    Walker(const Relief& relief, Way way) : views_(relief.views()), steps_(relief.steps(way)) {}

    // Most paths are short. Those go side by side and with no branch, so that no step waits for
    // the last.
    void finish(Span<Index> places) {
        std::array<Path, most_paths> paths;
        std::array<bool, most_paths> go_on;
        std::size_t count = places.size();
        for (Index i = 0; i < count; ++i) paths[i] = {i, places[i]};
        for (int round = 0; round < 24 && count > 0; ++round) {
            // These are two loops because a load may wait for any store whose address is unknown.
            for (std::size_t i = 0; i < count; ++i) {
                const Index place = paths[i].place = step(step(paths[i].place));
                places[paths[i].number] = place;
                go_on[i] = step(place) != place;
            }
            for (std::size_t i = 0, left = std::exchange(count, 0); i < left; ++i) {
                paths[count] = paths[i];
                count += go_on[i];
            }
        }
        for (std::size_t i = 0; i < count; ++i) places[paths[i].number] = end_of(paths[i].place);
        pace_.step(places.size());
    }

  private:
    struct Path {
        Index number, place;
    };
    struct Signpost {
        Index place, end;
    };

    Index step(Index place) const { return place + steps_[views_[place]]; }

    // Long paths merge, so about one place in sixteen remembers where its path ends.
    Index end_of(Index place) {
        const std::size_t known = posts_.size();
        for (; step(place) != place; place = step(place), pace_.step()) {
            const Index code = hash_of(mixed(0, place));
            if (code >> 28 != 0) continue;
            const auto [post, is_new] = index_.insert(
                code, Index(posts_.size()), [&](Index i) { return posts_[i].place == place; });
            if (!is_new) {
                place = posts_[post].end;
                break;
            }
            posts_.push_back({place, none});
        }
        for (std::size_t post = known; post < posts_.size(); ++post) posts_[post].end = place;
        return place;
    }

    const Relief::View* views_;
    std::array<Index, 256> steps_;
    Vec<Signpost> posts_;
    HashIndex index_;  // of those
    Pace pace_;
};

// The numbers of the two extrema that each saddle joins.
Vec<Arc> follow_paths(const Relief& relief, Way way, const Vec<Saddle>& saddles) {
    constexpr std::size_t batch = Walker::most_paths / 2, share = 64 * batch;
    const Places& extrema = relief.extrema(way);
    Vec<Arc> arcs(saddles.size());
    const auto follow = [&](Walker& walker, std::size_t first) {
        const std::size_t count = std::min(batch, arcs.size() - first);
        std::array<Index, Walker::most_paths> places;
        for (std::size_t i = 0; i < count; ++i)
            for (const bool second : {false, true})
                places[2 * i + second] = relief.beside(saddles[first + i], second, way);
        walker.finish({places.data(), places.data() + 2 * count});
        for (std::size_t i = 0; i < count; ++i)
            arcs[first + i] = {extrema.rank(places[2 * i]), extrema.rank(places[2 * i + 1])};
    };
    const int workers = workers_for(arcs.size());
    PerWorker<Walker> walkers(workers);
    parallel_for((arcs.size() + share - 1) / share, workers, [&](std::size_t task, int worker) {
        Walker& walker = walkers.get(worker, relief, way);
        const std::size_t end = std::min(arcs.size(), (task + 1) * share);
        accelerated([&] {
            for (std::size_t first = task * share; first < end; first += batch)
                follow(walker, first);
        });
    });
    return arcs;
}

// The basins going down, or the peaks going up, as they merge.
class Merger {
  public:
    Merger(const Relief& relief, Way way, const Vec<Saddle>& saddles)
        : saddles_(saddles),
          down_(way == Way::down),
          parents_(first_cells(relief.extrema(way).size())),
          depths_(parents_.size()) {
        const Places& extrema = relief.extrema(way);
        double* next = depths_.data();
        extrema.for_each([&](Index place) {
            *next++ = depth(relief.grid.values[std::min(place, relief.grid.places - 1)]);
        });
        // The padding is one peak, which outlasts all.
        if (!down_)
            relief.for_each_padding([&](Index place) { parents_[extrema.rank(place)] = 0; });
    }

    // Among bars of one length the births ascend, which spares Module::sort much of its work.
    Vec<Bar> bars(const Vec<Item>& order, const Vec<Arc>& arcs, double min_length) {
        Vec<Bar> found(parents_.size() + 1);
        std::size_t size = down_;  // the first basin's bar goes before the rest
        const auto saddle_at = [&](std::size_t i) {
            return id_of(order[down_ ? i : order.size() - 1 - i]);
        };
        std::array<Join, 256> joins;
        Pace pace;
        for (std::size_t first = 0; first < order.size(); first += joins.size()) {
            const std::size_t count = std::min(joins.size(), order.size() - first);
            for (std::size_t i = 0; i < count; ++i) {
                const Index saddle = saddle_at(first + i);
                const Arc arc = arcs[saddle];
                joins[i] = {saddle, climb(arc.plus), climb(arc.minus)};
                if (first + i + lead < order.size()) prefetch(&arcs[saddle_at(first + i + lead)]);
            }
            for (const Join join : merge({joins.data(), joins.data() + count})) {
                const double level = saddles_[join.saddle].value, own = depth(depths_[join.a]);
                const Bar bar = down_ ? Bar{own, level, none} : Bar{level, own, none};
                found[size] = bar;
                size += bar.death - bar.birth > min_length;
            }
            pace.step(count);
        }
        found.resize(size);
        if (!down_) {
            std::reverse(found.begin(), found.end());
            return found;
        }
        found[0] = {depths_[root(parents_.data(), 0)], INFINITY, none};
        if (!(INFINITY - found[0].birth > min_length)) found.erase(found.begin());
        return found;
    }

  private:
    // How far ahead the ends of a saddle are fetched.
    static constexpr std::size_t lead = 32;

    struct Join {
        Index saddle, a, b;
    };

    // The elder of two extrema has the lesser. It is its own inverse.
    double depth(double value) const { return down_ ? value : -value; }

    static Index root(Index* parents, Index node) {
        while (parents[node] != node) node = parents[node] = parents[parents[node]];
        return node;
    }

    // Nearly always to the root. It has no branch, so that many climb at once.
    Index climb(Index node) {
        const Index top = parents_[node] = parents_[parents_[parents_[node]]];
        prefetch(&depths_[top]);
        return top;
    }

    // Keeps the joins that merge two pieces, each with the younger's extremum as its `a`. Chance
    // decides most tests here, so they are made into arithmetic.
    Span<Join> merge(Span<Join> joins) {
        Index* const parents = parents_.data();
        const auto keep_if = [&](auto test) {
            Join* kept = joins.first;
            for (Join join : joins) {
                const bool passes = test(join);
                *kept = join;
                kept += passes;
            }
            joins.last = kept;
        };
        keep_if([](Join join) { return join.a != join.b; });
        keep_if([&](Join& join) {
            prefetch(&saddles_[join.saddle]);
            const Index a = root(parents, join.a), b = root(parents, join.b);
            const Index pair[] = {a, b};
            const bool is_elder = depths_[a] < depths_[b];
            parents[join.a = pair[is_elder]] = pair[!is_elder];
            return a != b;
        });
        return joins;
    }

    const Vec<Saddle>& saddles_;
    bool down_;
    Vec<Index> parents_;
    Vec<double> depths_;
};

bool has_doubtful_order(const Vec<Bar>& bars) {
    const auto are_doubtful = [](const Bar& a, const Bar& b) {
        return (a.birth == b.birth) & (a.death != b.death) &
               (a.death - a.birth == b.death - b.birth);
    };
    return std::adjacent_find(bars.begin(), bars.end(), are_doubtful) != bars.end();
}

// Gives the first `degrees` modules their bars, and returns whether it has sorted them too.
bool find_bars(const Grid& grid, std::size_t degrees, double min_length,
               std::vector<Module>& modules) {
    const Relief relief(grid);
    const Vec<Saddle> saddles = relief.saddles();
    const auto way = [](std::size_t q) { return q == 0 ? Way::down : Way::up; };

    // With many saddles each stage has threads of its own. With fewer, the stages go side by side.
    const int workers = workers_for(grid.places / 4 + 8 * saddles.size());
    const bool are_many = workers_for(saddles.size() + 1) > 1;
    Vec<Item> order;
    Vec<Arc> arcs[2];
    parallel_for(degrees + 1, are_many ? 1 : workers, [&](std::size_t q, int) {
        if (q < degrees)
            arcs[q] = follow_paths(relief, way(q), saddles);
        else
            order = order_by_value(saddles.size(), [&](Index i) { return saddles[i].value; });
    });
    parallel_for(degrees, workers, [&](std::size_t q, int) {
        modules[q].bars = accelerated(
            [&] { return Merger(relief, way(q), saddles).bars(order, arcs[q], min_length); });
        if (!are_many) modules[q].sort();
    });
    return !are_many;
}

}  // namespace

std::optional<std::vector<Module>> plane_modules(const Grid& grid, std::size_t maxdim,
                                                 double min_length) {
    job().begin("merging basins");
    std::vector<Module> modules(maxdim + 1);
    const bool are_sorted =
        find_bars(grid, std::min<std::size_t>(maxdim + 1, 2), min_length, modules);
    for (std::size_t q = 0; q <= maxdim; ++q) {
        modules[q].degree = q;
        modules[q].ordinary = true;
        if (!are_sorted) modules[q].sort();
        if (has_doubtful_order(modules[q].bars)) return std::nullopt;
    }
    return modules;
}

}  // namespace cuppers::cubical
