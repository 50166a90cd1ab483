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

#include <array>

#include "complex/complex.hpp"
#include "flag/lunes.hpp"

namespace cuppers {

// A few vertices, held in place.
class Vertices {
  public:
    Vertices() = default;
    explicit Vertices(Span<const Index> from) : size_(from.size()) {
        for (std::size_t i = 0; i < size_; ++i) items_[i] = from[i];
    }
    Vertices(const Vertices& other) : Vertices(other.span()) {}
    Vertices& operator=(const Vertices&) = delete;

    std::size_t size() const { return size_; }
    const Index* begin() const { return items_.data(); }
    const Index* end() const { return begin() + size_; }
    Span<const Index> span() const { return {begin(), end()}; }
    Index operator[](std::size_t i) const { return items_[i]; }
    std::size_t find(Index v) const { return std::size_t(std::find(begin(), end(), v) - begin()); }
    bool has(Index v) const { return find(v) < size_; }

    void clear() { size_ = 0; }
    // Keeps the vertices ascending, and returns the place of the new one.
    std::size_t insert(Index v) {
        std::size_t place = size_++;
        for (; place > 0 && items_[place - 1] > v; --place) items_[place] = items_[place - 1];
        items_[place] = v;
        return place;
    }
    void erase(Index v) {
        std::size_t kept = 0;
        for (std::size_t i = 0; i < size_; ++i) items_[kept] = items_[i], kept += items_[i] != v;
        size_ = kept;
    }
    Vertices without(std::size_t place) const {
        Vertices face;
        face.size_ = size_ - 1;
        for (std::size_t i = 0; i < face.size_; ++i) face.items_[i] = items_[i + (i >= place)];
        return face;
    }

  private:
    std::array<Index, max_dimension + 2> items_;
    std::size_t size_ = 0;
};

template <class Lunes>
class Matching {
  public:
    // Critical simplices are wanted through dimension `top`, which is at least 1.
    Matching(const Graph& graph, std::size_t top) : lunes(graph), top_(top) {}

    // Turns to an edge, and returns whether its lune has a vertex.
    bool open(Index rank, Edge edge) { return lunes.open(rank, edge), begin(edge) != none; }

    // Calls report(simplex) for each critical simplex of an edge, and returns the edge's partner.
    template <class Report>
    Index find_critical(Index rank, Edge edge, Report report) {
        lunes.open(rank, edge);
        if (!has_room(0, 2))
            if (const Index c = lunes.quickly_connected(); c != none) return lunes.vertex(c);
        const Index least = begin(edge);
        if (least == none) return report(prefix_), none;
        return lunes.vertex(search(0, least, report));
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
            grow(level, c, [&](Index w, Index) {
                if (!rest.has(w) || --outside > 0) return true;
                return rest.erase(w), false;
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
        bits::intersect(set(level + 1), set(level), lunes.row(c), words());
        bits::flip(set(level + 1), c);
        for_each_clique(size, level + 1, [&] { visit(prefix_, lunes.vertex(c)); });
        grow(level, c, [&](Index w, Index) {
            joined(w, [&] { for_each_pair(size, visit, level + 1); });
            return true;
        });
    }

    Lunes lunes;

  private:
    static constexpr std::size_t sets_per_level = 4;

    std::size_t words() const { return lunes.words(); }
    // At level k the prefix has k + 2 vertices, and set(k) holds those that may join it.
    Word* set(std::size_t level, std::size_t which = 0) {
        return sets_ + (level * sets_per_level + which) * words();
    }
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
        prefix_.clear(), prefix_.insert(edge.u), prefix_.insert(edge.v);
        return lunes.members(set(0));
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
    Centre centre(std::size_t level) { return centre(level, bits::first(set(level), words())); }
    Centre centre(std::size_t level, Index least) {
        if (least == none || !has_room(level, 2)) return {least, false};
        const Word *all = set(level), *from = all;
        Word *candidates = set(level, 1), *missed = set(level, 2);
        Index best = least, fewest = none;
        for (Index c = least; c != none; from = candidates) {
            const Index miss = bits::subtract(missed, all, lunes.row(c), words());
            if (miss == none) return {c, true};
            const Index misses = bits::count(missed, words());
            best = misses < fewest ? c : best, fewest = std::min(fewest, misses);
            // The apex of a cone is adjacent to the vertex that c missed.
            c = bits::intersect(candidates, from, lunes.row(miss), words());
        }
        return {best, false};
    }

    // Adds the vertices outside the star of c, those with a link first. visit(w, least) finds the
    // link of w in set(level + 1), with that least member, and returns false to stop.
    template <class Visit>
    void grow(std::size_t level, Index c, Visit visit) {
        Word *added = set(level, 1), *left = set(level, 2), *link = set(level + 1);
        Word* untried = set(level, 3);  // those left that may have a link
        bits::intersect(added, set(level), lunes.row(c), words());
        bits::subtract(left, set(level), lunes.row(c), words());
        std::copy(left, left + words(), untried);
        for (bool put_off = false;; pace_.step(words())) {
            Index w = bits::first(untried, words());
            const bool stranded = w == none;
            if (!stranded)
                bits::flip(untried, w);
            else if (!put_off || (w = bits::first(left, words())) == none)
                return;
            const Index least = bits::intersect(link, added, lunes.row(w), words());
            if (least == none && !stranded) {
                put_off = true;
                continue;
            }
            if (!visit(w, least)) return;
            bits::flip(added, w), bits::flip(left, w);
            if (put_off) bits::include(untried, left, lunes.row(w), words());
        }
    }

    // Calls visit(w) for the vertices that grow would find with no link: the least of each
    // component but that of c. It takes whole stars at a time, so it reads far fewer rows.
    template <class Visit>
    void other_components(std::size_t level, Index c, Visit visit) {
        const Word* all = set(level);
        Word* left = set(level, 2);
        const auto linked = [&](Index w) { return bits::meet(lunes.row(w), all, left, words()); };
        const auto any_linked = [&](Index tried) {
            for (std::size_t i = tried / 64; i < words(); ++i)
                for (Word todo = left[i]; todo; todo &= todo - 1, pace_.step()) {
                    const auto w = Index(i * 64 + lowest_bit(todo));
                    if (w != tried && linked(w)) return w;
                }
            return none;
        };
        Index least = bits::subtract(left, all, lunes.row(c), words());
        for (int searches = 0; least != none;) {
            const Index w = linked(least) ? least : ++searches < 8 ? any_linked(least) : none;
            if (w == none) return flood(level, visit);
            least = bits::subtract(left, left, lunes.row(w), words());
        }
    }

    // Finishes other_components, reading each row once however many components there are.
    template <class Visit>
    void flood(std::size_t level, Visit visit) {
        Word *front = set(level, 1), *left = set(level, 2);
        bits::subtract(front, set(level), left, words());
        for (Index least = bits::first(left, words()); least != none; pace_.step(words())) {
            Index w = bits::first(front, words());
            if (w == none) visit(w = least);
            bits::include(front, left, lunes.row(w), words());
            bits::flip(front, w);
            least = bits::subtract(left, left, lunes.row(w), words());
        }
    }

    // Reports the critical simplices of a set that is not empty, and returns its centre.
    template <class Report>
    Index search(std::size_t level, Index least, Report& report) {
        const Centre c = centre(level, least);
        if (c.cone || !has_room(level, 1)) return c.vertex;
        const auto critical = [&](Index w) { joined(w, [&] { report(prefix_); }); };
        if (!has_room(level, 2)) return other_components(level, c.vertex, critical), c.vertex;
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
        Word* left = set(level);
        for (std::size_t i = 0; i < words(); ++i)
            while (left[i]) {
                const auto w = Index(i * 64 + lowest_bit(left[i]));
                bits::flip(left, w), pace_.step();
                joined(w, [&] {
                    if (prefix_.size() == size) return visit();
                    bits::intersect(set(level + 1), left, lunes.row(w), words());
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
