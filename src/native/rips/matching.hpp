// An acyclic matching on the simplices that arrive with one edge: the edge joined with the cliques
// of its lune.
//
// In a set of vertices, choose a centre. The cliques of its star cancel in pairs, with and without
// the centre. The other vertices are added one at a time; each brings itself joined with the
// cliques of its link among those before it, and these are matched in the same way one level down.
// Only an empty set leaves its simplex unmatched, or critical.
//
// The matching depends on nothing but the lune and `top`, so every pass over an edge sees the same.
#pragma once

#include "rips/bits.hpp"
#include "rips/graph.hpp"
#include "rips/vertices.hpp"

namespace cuppers {

template <class Lunes>
class Matching {
  public:
    using Time = typename Lunes::Time;

    // Critical simplices are wanted through dimension `top`, which is at least 1.
    template <class... OfLunes>
    explicit Matching(std::size_t top, const OfLunes&... source) : lunes(source...), top_(top) {}

    // Turns to an edge, and returns whether its lune has a vertex.
    bool open(Time time, Edge edge) {
        lunes.open(time, edge);
        return begin(edge) != none;
    }

    // Calls report(simplex) for each critical simplex of an edge, and returns the edge's partner.
    template <class Report>
    Index find_critical(Time time, Edge edge, Report report) {
        lunes.open(time, edge);
        if (!has_room(0, 2))
            if (const Index c = lunes.quickly_connected(); c != none) return lunes.vertex(c);
        const Index least = begin(edge);
        if (least != none) return lunes.vertex(search(0, least, report));
        report(prefix_);
        return none;
    }

    // The vertex that the matching adds to a simplex of the open edge or takes from it; `none` if
    // the simplex is critical.
    Index partner(const Vertices& simplex) {
        Vertices rest;
        for (const Index v : simplex)
            if (!prefix_.has(v)) rest.insert(lunes.member(v));
        for (std::size_t level = 0;; ++level) {
            const Index c = centre(level).vertex;
            if (c == none) return none;
            std::size_t outside = 0;
            for (const Index v : rest) outside += !bits::has(lunes.row(c), v);
            if (outside == 0) return lunes.vertex(c);
            // The simplex comes with the last of its vertices to be added.
            grow(level, c, [&](Index w, Index) {
                const bool is_last = rest.has(w) && --outside == 0;
                if (is_last) rest.erase(w);
                return !is_last;
            });
        }
    }

    // Calls visit(simplex, c) for each simplex of the open edge with `size` vertices whose partner
    // is simplex + c. The partner's other faces are visited first, if they are visited at all.
    template <class Visit>
    void for_each_pair(std::size_t size, Visit visit, std::size_t level = 0) {
        const Index c = centre(level).vertex;
        if (c == none) return;
        if (prefix_.size() == size) return visit(prefix_, lunes.vertex(c));
        Word* const link = members(level + 1);
        bits::intersect(link, members(level), lunes.row(c), words());
        bits::flip(link, c);
        for_each_clique(size, level + 1, [&] { visit(prefix_, lunes.vertex(c)); });
        grow(level, c, [&](Index w, Index) {
            joined(w, [&] { for_each_pair(size, visit, level + 1); });
            return true;
        });
    }

    Lunes lunes;

  private:
    // The sets that each level keeps.
    enum Set : std::size_t {
        joinable,    // the vertices that may join the prefix
        candidates,  // those that may still be adjacent to all of them
        missed,      // those that one candidate is not adjacent to
        added,       // the star of the centre, and those that have been added to it
        left,        // the others
        untried,     // those left that may have a link
        front,       // those reached whose neighbours have not been
        sets_per_level
    };

    std::size_t words() const { return lunes.words(); }
    Word* set(std::size_t level, Set which) {
        return sets_ + (level * sets_per_level + which) * words();
    }
    // At level k the prefix has k + 2 vertices.
    Word* members(std::size_t level) { return set(level, joinable); }
    // How many more vertices a critical simplex can have than the prefix at this level.
    bool has_room(std::size_t level, std::size_t vertices) const {
        return level + 1 + vertices <= top_;
    }

    // Starts at level 0 of the open lune, and returns its least member.
    Index begin(Edge edge) {
        const std::size_t needed = (top_ + 1) * sets_per_level * words() + 8;
        if (storage_.size() < needed) {
            storage_ = Vec<Word>(needed);
            sets_ = bits::aligned(storage_.data());
        }
        prefix_.clear();
        prefix_.insert(edge.u);
        prefix_.insert(edge.v);
        return lunes.members(members(0));
    }

    template <class Action>
    void joined(Index w, Action action) {
        prefix_.insert(lunes.vertex(w));
        action();
        prefix_.erase(lunes.vertex(w));
    }

    struct Centre {
        Index vertex;
        bool cone;  // known to be adjacent to the whole set
    };

    // A vertex adjacent to the whole set if there is one, and else a well-connected one. Where only
    // the set's components matter, any vertex does.
    Centre centre(std::size_t level) { return centre(level, bits::first(members(level), words())); }
    Centre centre(std::size_t level, Index least) {
        if (least == none || !has_room(level, 2)) return {least, false};
        const Word* earlier_candidates = members(level);
        Index best = least, fewest_misses = none;
        for (Index c = least; c != none;) {
            const Index miss =
                bits::subtract(set(level, missed), members(level), lunes.row(c), words());
            if (miss == none) return {c, true};
            const Index misses = bits::count(set(level, missed), words());
            best = misses < fewest_misses ? c : best;
            fewest_misses = std::min(fewest_misses, misses);
            // The apex of a cone is adjacent to the vertex that c missed.
            c = bits::intersect(set(level, candidates), earlier_candidates, lunes.row(miss),
                                words());
            earlier_candidates = set(level, candidates);
        }
        return {best, false};
    }

    // Adds the vertices outside the star of c, those with a link first. visit(w, least) finds the
    // link of w in members(level + 1), with that least member, and returns false to stop.
    template <class Visit>
    void grow(std::size_t level, Index c, Visit visit) {
        Word* const so_far = set(level, added);
        Word* const rest = set(level, left);
        Word* const to_try = set(level, untried);
        bits::intersect(so_far, members(level), lunes.row(c), words());
        bits::subtract(rest, members(level), lunes.row(c), words());
        std::copy(rest, rest + words(), to_try);
        for (bool any_put_off = false;; pace_.step(words())) {
            Index w = bits::first(to_try, words());
            const bool must_take = w == none;
            if (must_take && any_put_off) w = bits::first(rest, words());
            if (w == none) return;
            if (!must_take) bits::flip(to_try, w);
            const Index least = bits::intersect(members(level + 1), so_far, lunes.row(w), words());
            if (least == none && !must_take) {
                any_put_off = true;
                continue;
            }
            if (!visit(w, least)) return;
            bits::flip(so_far, w);
            bits::flip(rest, w);
            if (any_put_off) bits::include(to_try, rest, lunes.row(w), words());
        }
    }

    // Calls visit(w) for the vertices that grow would find with no link: the least of each
    // component but that of c. It takes whole stars at a time, so it reads far fewer rows.
    template <class Visit>
    void other_components(std::size_t level, Index c, Visit visit) {
        constexpr int most_searches = 7;
        const Word* const all = members(level);
        Word* const rest = set(level, left);
        const auto is_linked = [&](Index w) {
            return bits::meet(lunes.row(w), all, rest, words());
        };
        const auto any_linked = [&](Index tried) {
            for (std::size_t i = tried / 64; i < words(); ++i)
                for (Word todo = rest[i]; todo; todo &= todo - 1) {
                    const auto w = Index(i * 64 + lowest_bit(todo));
                    if (w != tried && is_linked(w)) return w;
                    pace_.step();
                }
            return none;
        };
        Index least = bits::subtract(rest, all, lunes.row(c), words());
        for (int searches = 0; least != none;) {
            Index w = least;
            if (!is_linked(least)) w = ++searches <= most_searches ? any_linked(least) : none;
            if (w == none) return flood(level, visit);
            least = bits::subtract(rest, rest, lunes.row(w), words());
        }
    }

    // Finishes other_components, reading each row once however many components there are.
    template <class Visit>
    void flood(std::size_t level, Visit visit) {
        Word* const reached = set(level, front);
        Word* const rest = set(level, left);
        bits::subtract(reached, members(level), rest, words());
        for (Index least = bits::first(rest, words()); least != none; pace_.step(words())) {
            Index w = bits::first(reached, words());
            if (w == none) {
                w = least;
                visit(w);
            }
            bits::include(reached, rest, lunes.row(w), words());
            bits::flip(reached, w);
            least = bits::subtract(rest, rest, lunes.row(w), words());
        }
    }

    // Reports the critical simplices of a set that is not empty, and returns its centre.
    template <class Report>
    Index search(std::size_t level, Index least, Report& report) {
        const Centre c = centre(level, least);
        if (c.cone || !has_room(level, 1)) return c.vertex;
        const auto critical = [&](Index w) { joined(w, [&] { report(prefix_); }); };
        if (!has_room(level, 2)) {
            other_components(level, c.vertex, critical);
            return c.vertex;
        }
        grow(level, c.vertex, [&](Index w, Index first) {
            if (first == none)
                critical(w);
            else if (!has_room(level + 1, 2))
                other_components(level + 1, first,
                                 [&](Index x) { joined(w, [&] { critical(x); }); });
            else
                joined(w, [&] { accelerated([&] { search(level + 1, first, report); }); });
            return true;
        });
        return c.vertex;
    }

    // Calls visit() with the prefix grown to `size` by each clique of the set, which it empties.
    template <class Visit>
    void for_each_clique(std::size_t size, std::size_t level, Visit visit) {
        Word* const rest = members(level);
        for (std::size_t i = 0; i < words(); ++i)
            while (rest[i]) {
                const auto w = Index(i * 64 + lowest_bit(rest[i]));
                bits::flip(rest, w);
                pace_.step();
                joined(w, [&] {
                    if (prefix_.size() == size) return visit();
                    bits::intersect(members(level + 1), rest, lunes.row(w), words());
                    for_each_clique(size, level + 1, visit);
                });
            }
    }

    std::size_t top_;
    Vertices prefix_;
    Vec<Word> storage_;
    Word* sets_ = nullptr;
    Pace pace_;
};

}  // namespace cuppers
