#include "large/extend.hpp"

#include <array>
#include <queue>

#include "flag/simplex_table.hpp"
#include "large/lune.hpp"

namespace cuppers {
namespace {

// What a simplex of the support comes to, here and in the array that the user gets.
constexpr double bytes_per_simplex = 128;

// A cochain on simplices of `Size` points, each oriented by the order in which it is named.
template <std::size_t Size>
class Extension {
  public:
    using Simplex = std::array<Index, Size>;

    Extension(const BallTree& tree, Index p)
        : tree_(tree), p_(p), touched_(tree.size(), 0), waiting_(Later{&tree}) {}

    void start_with(Span<const Index> rows) {
        for (const Index* row = rows.first; row < rows.last; row += Size + 1) {
            Simplex simplex;
            double value = 0;
            for (std::size_t i = 0; i < Size; ++i) {
                simplex[i] = tree_.places()[row[i]];
                for (std::size_t j = 0; j < i; ++j)
                    value = std::max(value, tree_.link(simplex[i], simplex[j]).length);
            }
            from_ = std::min(from_, value);
            set(simplex, row[Size]);
        }
    }

    // A window of lengths at a time, so that few edges wait, and the growth can be foreseen.
    void extend(double end) {
        for (const double start = from_; from_ < end; from_ = to_) {
            if (from_ > start) foresee(end);
            to_ = std::min(end, std::max(1.2 * from_, 1e-150));
            listed_.assign(tree_.size(), 0);
            std::size_t next = 0;
            for (; next < support_points_.size(); ++next) list(support_points_[next], nullptr);
            while (!waiting_.empty()) {
                const Link edge = waiting_.top();
                waiting_.pop();
                solve(edge);
                for (; next < support_points_.size(); ++next) list(support_points_[next], &edge);
                if (++solved_ % 64 == 0) job().poll((edge.length - start) / (end - start));
            }
        }
    }

    // A repeated point stands for each of its rows.
    Vec<Index> rows() {
        const Vec<Index>& places = tree_.places();
        const auto copies = Lists<Index>::gather(tree_.size(), [&](auto put) {
            for (Index row = 0; row < places.size(); ++row) put(places[row], row);
        });
        const auto count = [&](Index s) {
            double product = 1;
            for (const Index u : support_[s]) product *= double(copies[u].size());
            return product;
        };
        double total = 0;
        for (Index s = 0; s < support_.size(); ++s) total += count(s);
        job().foresee(total * 4 * (Size + 1));
        Vec<Index> out;
        out.reserve(std::size_t(total) * (Size + 1));
        for (Index s = 0; s < support_.size(); ++s)
            for (auto k = std::size_t(count(s)); k-- > 0; pace_.step()) {
                std::size_t digits = k;
                for (const Index u : support_[s]) {
                    out.push_back(copies[u][digits % copies[u].size()]);
                    digits /= copies[u].size();
                }
                out.push_back(coefficients_[s]);
            }
        return out;
    }

  private:
    struct Later {
        const BallTree* tree;
        bool operator()(const Link& a, const Link& b) const { return tree->before(b, a); }
    };

    // Returns whether that reverses it.
    static bool sort(Simplex& simplex) {
        bool odd = false;
        for (std::size_t i = 1; i < Size; ++i)
            for (std::size_t j = i; j > 0 && simplex[j] < simplex[j - 1]; --j) {
                std::swap(simplex[j], simplex[j - 1]);
                odd = !odd;
            }
        return odd;
    }

    Word get(Simplex simplex) const {
        for (const Index u : simplex)
            if (!touched_[u]) return 0;
        const bool odd = sort(simplex);
        const Index s = support_.find(simplex.data());
        if (s == none) return 0;
        return odd ? p_ - coefficients_[s] : coefficients_[s];
    }

    void set(Simplex simplex, Word value) {
        const auto coefficient = Index(value % p_);
        if (coefficient == 0) return;
        const bool odd = sort(simplex);
        if (!support_.insert(simplex.data()).second) return;
        coefficients_.push_back(odd ? p_ - coefficient : coefficient);
        for (const Index u : simplex)
            if (!std::exchange(touched_[u], char(1))) support_points_.push_back(u);
    }

    // Queues the window's edges at u, or only those after a given one.
    void list(Index u, const Link* after) {
        tree_.nearest(u, to_, near_);
        for (const Near near : near_) {
            const Link edge{std::min(u, near.point), std::max(u, near.point), near.length};
            if (listed_[near.point] || edge.length < from_) continue;
            if (!after || tree_.before(*after, edge)) waiting_.push(edge);
        }
        listed_[u] = 1;
        pace_.step(near_.size());
    }

    void solve(const Link& edge) {
        const Index u = edge.u, v = edge.v;
        const Lune lune(tree_, edge);
        if constexpr (Size == 2) {
            if (const Index w = lune.any(); w != none) set({u, v}, get({u, w}) + get({w, v}));
        } else {
            const Index c = lune.centre();
            if (c == none) return;
            roots_.assign(1, c);
            lune.for_other_components(c, [&](Index w) { roots_.push_back(w); });
            rest_.clear();
            lune.for_each([&](Index w) {
                if (std::find(roots_.begin(), roots_.end(), w) == roots_.end()) rest_.push_back(w);
            });
            for (std::size_t i = 0; !rest_.empty(); ++i) {
                const Index x = roots_[i];
                const Word known = get({u, v, x});
                std::size_t kept = 0;
                for (const Index w : rest_) {
                    if (lune.adjacent(x, w)) {
                        set({u, v, w}, known + get({u, x, w}) + get({x, v, w}));
                        roots_.push_back(w);
                    } else {
                        rest_[kept++] = w;
                    }
                }
                rest_.resize(kept);
            }
        }
    }

    // Refuses at once what would be refused in the end. A support grows faster than the stars of
    // its points, to the power of its degree.
    void foresee(double end) {
        if (support_.size() < 100000) return;
        double growth[15];
        for (std::size_t i = 0; i < 15; ++i) {
            const Index u = support_[Index(std::size_t(support_.size() - 1) * (i + 1) / 15)][0];
            tree_.nearest(u, end, near_);
            const auto now = std::count_if(near_.begin(), near_.end(),
                                           [&](Near near) { return near.length < from_; });
            growth[i] = double(near_.size() + 1) / double(now + 1);
        }
        std::nth_element(growth, growth + 3, growth + 15);
        const double more = std::pow(growth[3], 1.25 * (Size - 1)) - 1;
        job().foresee(bytes_per_simplex * support_.size() * more);
    }

    const BallTree& tree_;
    Index p_;
    SimplexTable support_{Size};
    Vec<Index> coefficients_, support_points_;
    Vec<char> touched_, listed_;
    double from_ = INFINITY, to_ = 0;
    std::priority_queue<Link, Vec<Link>, Later> waiting_;
    std::size_t solved_ = 0;
    Vec<Near> near_;
    Vec<Index> roots_, rest_;
    Pace pace_;
};

template <std::size_t Size>
Vec<Index> extend_by(const BallTree& tree, Index p, Span<const Index> rows, double end) {
    Extension<Size> extension(tree, p);
    extension.start_with(rows);
    extension.extend(end);
    return extension.rows();
}

}  // namespace

Vec<Index> extend_large(const BallTree& tree, std::size_t degree, Index p, Span<const Index> rows,
                        double end) {
    if (degree == 0) return {rows.begin(), rows.end()};  // the core has every vertex
    job().begin("extending the cocycle");
    return degree == 1 ? extend_by<2>(tree, p, rows, end) : extend_by<3>(tree, p, rows, end);
}

}  // namespace cuppers
