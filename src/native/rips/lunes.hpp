// The lune of an edge: the common neighbours of its ends just before it arrives, with the edges
// among them at that time.
//
// Both classes present a lune of a list of edges as sets of bits in which a vertex is its own
// neighbour. A bit stands for a member, which is a vertex under the class's own numbering.
#pragma once

#include "rips/bits.hpp"
#include "rips/graph.hpp"

namespace cuppers {

// For a dense graph: one set over all the vertices for each vertex, moved from rank to rank.
// A `Width` other than 0 fixes the words in a set, so that loops over them unroll.
template <std::size_t Width>
class GlobalLunes {
  public:
    using Time = Index;

    explicit GlobalLunes(const Graph& graph)
        : graph_(graph),
          words_(Width ? Width : (words_for(graph.vertex_count) + 7) / 8 * 8),
          storage_(graph.vertex_count * words_ + 8, 0),
          member_(graph.vertex_count) {
        for (Index i = 0; i < graph.vertex_count; ++i) member_[graph.hubs[i]] = i;
        sets_ = bits::aligned(storage_.data());
        for (Index v = 0; v < graph.vertex_count; ++v) bits::flip(sets_ + v * words(), v);
    }

    void open(Index rank, Edge edge) {
        edge_ = {member_[edge.u], member_[edge.v]};
        while (rank_ < rank) toggle(rank_++);
        while (rank_ > rank) toggle(--rank_);
        // Sets this wide no longer fit in the cache together.
        if (words() > 40 && graph_.edge_count() - rank > 2)
            for (const Index v : {graph_.edge(rank + 2).u, graph_.edge(rank + 2).v})
                for (std::size_t i = 0; i < words(); i += 8) prefetch(row(member_[v]) + i);
    }
    std::size_t words() const { return Width ? Width : words_ / 8 * 8; }
    // Writes the set of all members, and returns the least, or `none`.
    Index members(Word* out) { return bits::intersect(out, row(edge_.u), row(edge_.v), words()); }
    const Word* row(Index v) { return sets_ + v * words(); }

    // The least member, if the stars of a few members that are joined to it cover the lune, which
    // is then connected. Most lunes pass, and the rows of the first 64 members stay in the cache.
    Index quickly_connected() {
        const Word *a = row(edge_.u), *b = row(edge_.v);
        const Word early = a[0] & b[0];
        if (!early) return none;
        const Index least = lowest_bit(early);
        const Word* stars[4] = {row(least)};
        Word reached = early & stars[0][0], unused = early ^ bit(least), last = stars[0][0];
        for (std::size_t k = 1; k < std::size(stars); ++k) {
            // One that the last star missed is likely to cover another part.
            const Word ready = reached & unused, far = ready & ~last;
            const Word choice = far ? far : ready ? ready : reached;
            stars[k] = row(lowest_bit(choice));
            unused &= ~(choice & (0 - choice));
            reached |= early & (last = stars[k][0]);
        }
        return bits::covered(a, b, stars, words()) ? least : none;
    }

    Index vertex(Index member) const { return graph_.hubs[member]; }
    Index member(Index vertex) const { return member_[vertex]; }

  private:
    void toggle(Index rank) {
        const Index u = member_[graph_.edge(rank).u], v = member_[graph_.edge(rank).v];
        bits::flip(sets_ + u * words(), v);
        bits::flip(sets_ + v * words(), u);
        if (rank % 0x100000 == 0xfffff) job().poll();
    }

    const Graph& graph_;
    std::size_t words_;
    Vec<Word> storage_;
    Word* sets_;
    Vec<Index> member_;
    Index rank_ = 0;  // the edges before this one are present
    Edge edge_{};
};

// For a sparse graph: sets over the lune alone, each made when it is first asked for.
class LocalLunes {
  public:
    using Time = Index;

    explicit LocalLunes(const Graph& graph)
        : graph_(graph),
          rank_to_hub_(graph.vertex_count, none),
          member_(graph.vertex_count, none) {}

    // Quickest when consecutive edges share the end that has more neighbours.
    void open(Index rank, Edge edge) {
        for (const Index v : vertices_) member_[v] = none;
        rank_ = rank;
        const Index hub = hub_of(edge);
        const Span<const Neighbour> others = graph_.neighbours[edge.u ^ edge.v ^ hub];
        if (hub != hub_ && !dwarfs(hub, others.size())) mark(hub);
        vertices_.resize(others.size());
        Index size = 0;
        for (const Neighbour other : others) {
            const Index to_hub =
                hub == hub_ ? rank_to_hub_[other.vertex] : graph_.rank(hub, other.vertex);
            vertices_[size] = other.vertex;
            size += std::max(other.rank, to_hub) < rank;
        }
        vertices_.resize(size);
        for (Index i = 0; i < size; ++i) member_[vertices_[i]] = i;
        words_ = words_for(size);
        if (sets_.size() < size * words_) sets_ = Vec<Word>(size * words_);
        made_.assign(words_, 0);
    }

    Index hub_of(Edge edge) const {
        return graph_.neighbours[edge.u].size() >= graph_.neighbours[edge.v].size() ? edge.u
                                                                                    : edge.v;
    }
    std::size_t words() const { return words_; }
    Index members(Word* out) const { return bits::fill(out, vertices_.size()); }
    const Word* row(Index v) {
        Word* set = &sets_[v * words_];
        if (!bits::has(made_.data(), v)) {
            make(v, set);
            bits::flip(made_.data(), v);
        }
        return set;
    }
    static Index quickly_connected() { return none; }
    Index vertex(Index member) const { return vertices_[member]; }
    Index member(Index vertex) const { return member_[vertex]; }

  private:
    // Whether `count` searches among the neighbours of v are cheaper than one walk.
    bool dwarfs(Index v, std::size_t count) const {
        return graph_.neighbours[v].size() > 32 * count;
    }

    void mark(Index hub) {
        if (hub_ != none)
            for (const Neighbour old : graph_.neighbours[hub_]) rank_to_hub_[old.vertex] = none;
        for (const Neighbour next : graph_.neighbours[hub_ = hub])
            rank_to_hub_[next.vertex] = next.rank;
    }

    void make(Index v, Word* set) const {
        std::fill(set, set + words_, 0);
        bits::flip(set, v);
        if (dwarfs(vertices_[v], vertices_.size())) {
            for (Index w = 0; w < vertices_.size(); ++w)
                if (graph_.rank(vertices_[v], vertices_[w]) < rank_) bits::flip(set, w);
        } else if (words_ == 1) {
            Word word = *set;
            for (const Neighbour next : graph_.neighbours[vertices_[v]]) {
                const Index w = member_[next.vertex];
                word |= Word((w != none) & (next.rank < rank_)) << (w & 63);
            }
            *set = word;
        } else {
            for (const Neighbour next : graph_.neighbours[vertices_[v]])
                if (const Index w = member_[next.vertex]; w != none)
                    set[w >> 6] |= Word(next.rank < rank_) << (w & 63);
        }
    }

    const Graph& graph_;
    Vec<Index> rank_to_hub_, member_, vertices_;
    Vec<Word> sets_, made_;
    Index hub_ = none, rank_ = 0;
    std::size_t words_ = 0;
};

template <class T>
struct Type {
    using type = T;
};

// Calls use(Type<Lunes>) with a class of lunes that suits any graph of this kind.
template <class Use>
auto with_lunes(const Graph& graph, Use use) {
    return graph.dense() ? use(Type<GlobalLunes<0>>()) : use(Type<LocalLunes>());
}

}  // namespace cuppers
