// The Wasserstein distance, by shortest augmenting paths, with no matrix of costs.
//
// Every bar has a price. Two bars' prices add up to at most the cost of matching them, and a price
// is at most the cost of the bar's move to the diagonal. Both hold with equality for the moves that
// are made, so the matching is the best once every bar is settled. No price passes the total cost:
// long bars that hardly move do not drown the short ones in rounding, whatever the order.

#include "matching/distances.hpp"

namespace cuppers::distances {
namespace {

struct Cost {
    Norm norm;
    double order;
    // The bottleneck distance. In this unit no power that matters overflows or underflows.
    double unit;
    // More than the bottleneck matching costs in all, so no move of the best one costs as much.
    double cap;

    double of(double move) const {
        const double x = move / unit;
        return std::min(cap, order == 1 ? x : order == 2 ? x * x : std::pow(x, order));
    }
    double operator()(Bar a, Bar b) const { return of(norm.between(a, b)); }
    double operator()(Bar bar) const { return of(norm.to_diagonal(bar)); }
};

struct Side {
    explicit Side(const BarTree& tree)
        : bars(tree), price(tree.size(), 0.0), ceiling(tree.size()), partner(tree.size(), none) {}

    double update_ceiling(Subtree tree) {
        if (tree.empty()) return -infinite;
        return ceiling[tree.root()] = std::max(
                   {price[tree.root()], update_ceiling(tree.left()), update_ceiling(tree.right())});
    }

    const BarTree& bars;
    Vec<double> price;
    Vec<double> ceiling;  // no price in the subtree is higher
    Vec<Index> partner;
};

// Settles each source: gives it a partner or sends it to the diagonal. Settled targets stay so.
class Settle {
  public:
    Settle(Side& sources, Side& targets, Cost cost)
        : sources_(sources),
          targets_(targets),
          cost_(cost),
          distance_(targets.bars.size(), infinite),
          via_(targets.bars.size()) {}

    void run() {
        Vec<Index> waiting;
        for (Index i = 0; i < sources_.bars.size(); ++i)
            if (sources_.partner[i] == none) waiting.push_back(i);
        for (std::size_t i = 0; i < waiting.size(); ++i) {
            // Targets' prices only fall, so old ceilings are true, but they prune less.
            if (i == 0 || visits_ > 4 * targets_.ceiling.size()) {
                targets_.update_ceiling(targets_.bars.whole());
                visits_ = 0;
            }
            settle(waiting[i]);
            pace_.step(1 << 10, i, waiting.size());
        }
    }

  private:
    // The best way found so far to end a path: a source takes a target that has no partner, or it
    // goes to the diagonal.
    struct End {
        double distance;
        Index source, target;
    };
    struct Passed {
        Index target;
        double distance;
    };

    // Dijkstra's search from one source, through targets and on to their partners.
    void settle(Index start) {
        end_ = {infinite, start, none};
        reach_from(start, 0);
        while (!open_.empty()) {
            pace_.step(open_.size());
            const auto nearest =
                std::min_element(open_.begin(), open_.end(),
                                 [&](Index a, Index b) { return distance_[a] < distance_[b]; });
            const Index target = *nearest;
            if (distance_[target] >= end_.distance) break;
            *nearest = open_.back();
            open_.pop_back();
            passed_.push_back({target, std::exchange(distance_[target], -infinite)});
            reach_from(targets_.partner[target], passed_.back().distance);
        }

        sources_.price[start] += end_.distance;
        for (const auto [target, distance] : passed_) {
            sources_.price[targets_.partner[target]] += end_.distance - distance;
            targets_.price[target] -= end_.distance - distance;
            distance_[target] = infinite;
        }
        for (const Index target : open_) distance_[target] = infinite;
        passed_.clear();
        open_.clear();

        for (Index source = end_.source, target = end_.target;; source = via_[target]) {
            if (target != none) targets_.partner[target] = source;
            std::swap(sources_.partner[source], target);
            if (source == start) break;
        }
    }

    void reach_from(Index source, double distance) {
        const double base = distance - sources_.price[source];
        if (const double total = base + cost_(sources_.bars[source]); total < end_.distance)
            end_ = {total, source, none};
        if (!targets_.ceiling.empty()) reach(targets_.bars.whole(), source, base);
    }

    void reach(Subtree tree, Index source, double base) {
        ++visits_;
        pace_.step();
        const Bar bar = sources_.bars[source];
        const Index target = Index(tree.root());
        const double total = base + cost_(bar, targets_.bars[target]) - targets_.price[target];
        if (total < end_.distance && total < distance_[target]) {
            if (targets_.partner[target] == none) {
                end_ = {total, source, target};
            } else {
                if (distance_[target] == infinite) open_.push_back(target);
                distance_[target] = total;
                via_[target] = source;
            }
        }
        const auto least = [&](Subtree child) {
            if (child.empty()) return infinite;
            return base + cost_(bar, targets_.bars.nearest(child, bar)) -
                   targets_.ceiling[child.root()];
        };
        Subtree first = tree.left(), second = tree.right();
        double first_least = least(first), second_least = least(second);
        if (second_least < first_least) {
            std::swap(first, second);
            std::swap(first_least, second_least);
        }
        if (first_least < end_.distance) reach(first, source, base);
        if (second_least < end_.distance) reach(second, source, base);
    }

    Side& sources_;
    Side& targets_;
    Cost cost_;
    Vec<double> distance_;
    Vec<Index> via_, open_;
    Vec<Passed> passed_;
    End end_{};
    std::size_t visits_ = 0;
    Pace pace_;
};

BarTree every_other(const BarTree& bars) {
    Vec<Bar> sample;
    for (Index i = 0; i < bars.size(); i += 2) sample.push_back(bars[i]);
    return BarTree(std::move(sample));
}

// The least cost of matching the bar to one of this side, less that one's price, if below `least`.
double best_offer(const Side& side, Subtree tree, Bar bar, Cost cost, double least, Pace& pace) {
    if (tree.empty()) return least;
    const std::size_t root = tree.root();
    pace.step();
    if (cost(bar, side.bars.nearest(tree, bar)) - side.ceiling[root] >= least) return least;
    least = std::min(least, cost(bar, side.bars[root]) - side.price[root]);
    least = best_offer(side, tree.left(), bar, cost, least, pace);
    return best_offer(side, tree.right(), bar, cost, least, pace);
}

// Any prices will do for a start, and good ones make the searches short. A sample suggests them.
void match(Side& first, Side& second, Cost cost) {
    if (std::min(first.bars.size(), second.bars.size()) > 32) {
        const BarTree a = every_other(first.bars), b = every_other(second.bars);
        Side few(a), others(b);
        match(few, others, cost);
        few.update_ceiling(a.whole());
        Pace pace;
        for (Index j = 0; j < second.bars.size(); ++j) {
            const Bar bar = second.bars[j];
            second.price[j] = best_offer(few, a.whole(), bar, cost, cost(bar), pace);
        }
    }
    Settle(first, second, cost).run();
    Settle(second, first, cost).run();
}

// If the bars are all born with this one, as those of degree 0 are: they, by death. Otherwise none.
Vec<Bar> along_line(const BarTree& bars, Bar through) {
    Vec<Bar> line;
    for (Index i = 0; i < bars.size(); ++i) line.push_back(bars[i]);
    if (!std::all_of(line.begin(), line.end(), [&](Bar bar) { return bar.birth == through.birth; }))
        return {};
    std::sort(line.begin(), line.end(), [](Bar x, Bar y) { return x.death < y.death; });
    return line;
}

// On a line the best matching keeps the order, so it is an alignment of two sequences. For each j,
// this is the least cost of settling all of `a` with the first j bars of `b`.
Vec<double> alignments(const Vec<Bar>& a, const Vec<Bar>& b, Cost cost) {
    Vec<double> alone, best{0};
    for (const Bar bar : b) {
        alone.push_back(cost(bar));
        best.push_back(best.back() + alone.back());
    }
    Pace pace;
    for (std::size_t i = 0; i < a.size(); ++i, pace.step(b.size(), i, a.size())) {
        const double own = cost(a[i]);
        double without_both = std::exchange(best[0], best[0] + own);
        for (std::size_t j = 0; j < b.size(); ++j) {
            const double matched = without_both + cost.of(std::abs(a[i].death - b[j].death));
            without_both = best[j + 1];
            best[j + 1] = std::min({matched, without_both + own, best[j] + alone[j]});
        }
    }
    return best;
}

// The best alignment itself, in linear memory: Hirschberg's halving finds where `b` is cut.
void align(const Vec<Bar>& a, const Vec<Bar>& b, Cost cost, Partners& partners) {
    if (a.empty() || b.empty()) return;
    if (a.size() == 1) {
        const auto extra = [&](Bar bar) { return cost(a[0], bar) - cost(bar); };
        const Bar best = *std::min_element(b.begin(), b.end(),
                                           [&](Bar x, Bar y) { return extra(x) < extra(y); });
        if (extra(best) < cost(a[0])) partners[a[0].row] = best.row;
        return;
    }
    const auto middle = a.begin() + a.size() / 2;
    const Vec<Bar> early(a.begin(), middle), late(middle, a.end());
    const Vec<double> before = alignments(early, b, cost);
    const Vec<double> after =
        alignments(Vec<Bar>(late.rbegin(), late.rend()), Vec<Bar>(b.rbegin(), b.rend()), cost);
    std::size_t cut = 0;
    for (std::size_t j = 1; j <= b.size(); ++j)
        if (before[j] + after[b.size() - j] < before[cut] + after[b.size() - cut]) cut = j;
    align(early, Vec<Bar>(b.begin(), b.begin() + cut), cost, partners);
    align(late, Vec<Bar>(b.begin() + cut, b.end()), cost, partners);
}

}  // namespace

double wasserstein(const BarTree& a, const BarTree& b, Norm norm, double order,
                   Partners* partners) {
    if (order == infinite) return bottleneck(a, b, norm, partners);
    const Cost cost{norm, order, bottleneck(a, b, norm, nullptr), 2.0 + a.size() + b.size()};
    if (cost.unit == 0 || cost.unit == infinite) return bottleneck(a, b, norm, partners);
    if (a.size() > 0) {
        const Vec<Bar> xs = along_line(a, a[0]), ys = along_line(b, a[0]);
        if (!xs.empty() && !ys.empty()) {
            if (partners) align(xs, ys, cost, *partners);
            return cost.unit * std::pow(alignments(xs, ys, cost).back(), 1 / order);
        }
    }
    Side first(a), second(b);
    match(first, second, cost);
    if (partners) name_rows(a, b, first.partner, *partners);
    double total = 0;
    for (Index i = 0; i < a.size(); ++i)
        total += first.partner[i] == none ? cost(a[i]) : cost(a[i], b[first.partner[i]]);
    for (Index j = 0; j < b.size(); ++j)
        if (second.partner[j] == none) total += cost(b[j]);
    return cost.unit * std::pow(total, 1 / order);
}

}  // namespace cuppers::distances
