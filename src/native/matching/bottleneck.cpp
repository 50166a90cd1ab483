// The bottleneck distance, by bisection over the floats themselves, so that it is exact.
//
// Call a bar long if it is farther than r from the diagonal. By the Mendelsohn-Dulmage theorem the
// distance is at most r if the long bars of each side can be matched within r into the other side,
// one side at a time. Each test is Hopcroft and Karp's algorithm, with a k-d tree for its edges.

#include <cstdint>
#include <cstring>

#include "matching/distances.hpp"

namespace cuppers::distances {
namespace {

// A float with as many floats between it and `low` as between it and `high`. Neither is negative.
double halfway(double low, double high) {
    std::uint64_t a, b;
    std::memcpy(&a, &low, sizeof a);
    std::memcpy(&b, &high, sizeof b);
    a += (b - a) / 2;
    std::memcpy(&low, &a, sizeof a);
    return low;
}

// Matches the long bars among the sources to targets.
class Cover {
  public:
    Cover(const BarTree& sources, const BarTree& targets, Norm norm)
        : sources_(sources),
          targets_(targets),
          norm_(norm),
          owner_(targets.size(), none),
          layer_(targets.size()),
          layers_(targets.size()) {}

    // The least radius that is enough, and no less than `low`.
    double least_radius(double low) {
        if (is_enough(low)) return low;
        // The matching of a radius that failed is a start for every larger one.
        Vec<Index> start = owner_;
        double high = 0;
        for (Index i = 0; i < sources_.size(); ++i)
            high = std::max(high, norm_.to_diagonal(sources_[i]));
        for (double radius; (radius = halfway(low, high)) > low;) {
            if (is_enough(radius)) {
                high = largest_move();
                owner_ = start;
            } else {
                low = radius;
                start = owner_;
            }
        }
        return high;
    }

    // For each target its source or `none`, at a radius no less than the least.
    const Vec<Index>& owners(double radius) {
        is_enough(radius);
        return owner_;
    }

  private:
    // A target's layer is its number of steps from a free source, or one of these.
    static constexpr Index unseen = 0, spent = none;
    // The layers of a subtree's targets that are not spent.
    struct Range {
        Index low, high;
    };

    bool is_long(Index source) const { return norm_.to_diagonal(sources_[source]) > radius_; }

    double largest_move() const {
        double largest = 0;
        for (Index i = 0; i < sources_.size(); ++i)
            if (!is_long(i)) largest = std::max(largest, norm_.to_diagonal(sources_[i]));
        for (Index j = 0; j < targets_.size(); ++j)
            if (owner_[j] != none)
                largest = std::max(largest, norm_.between(sources_[owner_[j]], targets_[j]));
        return largest;
    }

    bool is_enough(double radius) {
        radius_ = radius;
        Vec<char> matched(sources_.size(), false);
        for (Index& owner : owner_) {
            if (owner != none && !is_long(owner)) owner = none;
            if (owner != none) matched[owner] = true;
        }
        Vec<Index> unmatched;
        for (Index i = 0; i < sources_.size(); ++i)
            if (!matched[i] && is_long(i)) unmatched.push_back(i);
        while (!unmatched.empty()) {
            // Each of them needs a free target of its own.
            if (lay_out(unmatched) < unmatched.size()) return false;
            std::size_t left = 0;
            for (const Index source : unmatched)
                if (!augment(source)) unmatched[left++] = source;
            unmatched.resize(left);
        }
        return true;
    }

    // Gives the targets their layers, breadth first, and counts the free ones that it reaches.
    std::size_t lay_out(Vec<Index> front) {
        std::fill(layer_.begin(), layer_.end(), unseen);
        std::fill(layers_.begin(), layers_.end(), Range{unseen, unseen});
        pace_.step(layer_.size());
        std::size_t reached = 0;
        Vec<Index> next;
        for (Index layer = 1; !front.empty(); ++layer, front.swap(next), next.clear())
            for (const Index source : front)
                for (Index target; (target = take(source, unseen, layer)) != none;) {
                    if (owner_[target] == none)
                        ++reached;
                    else
                        next.push_back(owner_[target]);
                }
        return reached;
    }

    // Looks down the layers for a free target, and shifts the matching along the path to it.
    bool augment(Index source) {
        path_.clear();
        do {
            const Index from = path_.empty() ? source : owner_[path_.back()];
            if (const Index target = take(from, Index(path_.size() + 1), spent); target != none)
                path_.push_back(target);
            else if (path_.empty())
                return false;
            else
                path_.pop_back();
        } while (path_.empty() || owner_[path_.back()] != none);
        for (const Index target : path_) std::swap(owner_[target], source);
        return true;
    }

    // Finds a target near the source in layer `from`, if there is one, and moves it to layer `to`.
    Index take(Index source, Index from, Index to) {
        return take(targets_.whole(), sources_[source], from, to);
    }

    Index take(Subtree tree, Bar bar, Index from, Index to) {
        if (tree.empty()) return none;
        const std::size_t root = tree.root();
        Range& range = layers_[root];
        pace_.step();
        if (from < range.low || from > range.high ||
            norm_.between(bar, targets_.nearest(tree, bar)) > radius_)
            return none;
        Index found = take(tree.left(), bar, from, to);
        if (found == none && layer_[root] == from &&
            norm_.between(bar, targets_[root]) <= radius_) {
            found = Index(root);
            layer_[root] = to;
        }
        if (found == none) found = take(tree.right(), bar, from, to);
        if (found == none) return none;
        range = {layer_[root], layer_[root] == spent ? 0 : layer_[root]};
        for (const Subtree child : {tree.left(), tree.right()})
            if (!child.empty())
                range = {std::min(range.low, layers_[child.root()].low),
                         std::max(range.high, layers_[child.root()].high)};
        return found;
    }

    const BarTree& sources_;
    const BarTree& targets_;
    Norm norm_;
    double radius_ = 0;
    Vec<Index> owner_, layer_, path_;
    Vec<Range> layers_;
    Pace pace_;
};

// One matching that covers the long bars of both sides, from one for each. A long bar of `b` that
// is left over takes its own partner, and whichever bar loses that partner does the same.
Vec<Index> cover_both(const Vec<Index>& owners_of_b, const Vec<Index>& owners_of_a) {
    Vec<Index> partner(owners_of_a.size(), none), claim(owners_of_b.size(), none);
    for (Index j = 0; j < owners_of_b.size(); ++j)
        if (owners_of_b[j] != none) partner[owners_of_b[j]] = j;
    for (Index i = 0; i < owners_of_a.size(); ++i)
        if (owners_of_a[i] != none) claim[owners_of_a[i]] = i;
    for (Index first = 0; first < owners_of_b.size(); ++first) {
        if (owners_of_b[first] != none) continue;
        for (Index j = first; j != none && claim[j] != none;)
            j = std::exchange(partner[claim[j]], j);
    }
    return partner;
}

}  // namespace

double bottleneck(const BarTree& a, const BarTree& b, Norm norm, Partners* partners) {
    Cover forth(a, b, norm), back(b, a, norm);
    const double radius = back.least_radius(forth.least_radius(0));
    if (partners) name_rows(a, b, cover_both(forth.owners(radius), back.owners(radius)), *partners);
    return radius;
}

}  // namespace cuppers::distances
