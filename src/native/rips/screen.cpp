#include "rips/screen.hpp"

#include "rips/shadows.hpp"
#include "rips/star.hpp"
#include "support/dice.hpp"
#include "support/hash_index.hpp"

namespace cuppers {

// Screens the edges that belong to the points of one cell after another.
class LuneScreen::Lookout {
  public:
    // Of the length of an edge. Wider cells make fewer blocks, of which more fail.
    static constexpr double widest_cell = 0.08;

    Lookout(const LuneScreen& screen, Window window, Vec<double>& waking)
        : screen_(screen),
          tree_(screen.tree_),
          window_(window),
          waking_(waking),
          star_(tree_),
          shadows_(tree_),
          blocks_(tree_, window, screen.cones_) {}

    void screen(Index cell, Vec<Link>& suspects) {
        cell_ = cell;
        done_.clear();
        for (u_ = tree_.ball(cell).first; u_ < tree_.ball(cell).last(); ++u_) {
            if (waking_[u_] >= window_.to) continue;
            star_.gather(u_, 1.002 * window_.to + 1e-150, wanted_);
            screen_star(suspects);
            waking_[u_] = star_.radius() >= window_.to ? window_.to : screen_beyond(suspects);
            pace_.step(16 * star_.size());
        }
    }

  private:
    static constexpr std::size_t fewest_wanted = 64, most_wanted = 4096;
    // The points of a ball this small are looked at one by one.
    static constexpr Index few = 4;

    bool owns(Index v) const {
        const double own = screen_.spacings_[u_], other = screen_.spacings_[v];
        return own < other || (own == other && u_ < v);
    }

    // The star grows or shrinks, for the next point, until few of its outer points are in view.
    void screen_star(Vec<Link>& suspects) {
        shadows_.look_from(u_, star_.radius());
        const double end = std::min(window_.to, star_.radius());
        std::size_t outer_in_view = 0;
        for (std::size_t j = 0; j < star_.size(); ++j) {
            const Index v = star_.point(j);
            const double length = star_.length(j);
            if (shadows_.hide(tree_.point(v), length, 0)) continue;
            shadows_.add(tree_.point(v), length);
            outer_in_view += 4 * j >= 3 * star_.size();
            if (length < window_.from || length >= end || !owns(v)) continue;
            if (!star_.proves(j, screen_.cones_)) suspects.push_back(tree_.link(u_, v));
        }
        if (star_.size() < wanted_) return;
        const bool grows = 64 * outer_in_view > star_.size();
        wanted_ = std::clamp(grows ? wanted_ * 9 / 8 : wanted_ * 8 / 9, fewest_wanted, most_wanted);
    }

    // Returns a length from the window's end on, below which nothing more is in view.
    double screen_beyond(Vec<Link>& suspects) {
        const double* const origin = tree_.point(u_);
        const double start = std::max(window_.from, star_.radius());
        double waking = INFINITY;
        const auto visit = [&](Index b) {
            const Ball& ball = tree_.ball(b);
            if (screen_.widest_[b] < screen_.spacings_[u_]) return false;
            const double distance = tree_.distance(origin, tree_.centre(b));
            const double least = tree_.below(distance) - ball.radius;
            const double most = tree_.above(distance + ball.radius);
            if (most < start || least >= waking) return false;
            if (ball.first <= u_ && u_ < ball.last()) return ball.count > 1;
            const bool is_cell = is_small(b);
            const auto is_b = [b](Index other) { return other == b; };
            const bool is_done = is_cell && done_.find(hash_of(b), is_b) != none;
            if (!is_done && shadows_.hide(tree_.centre(b), distance, ball.radius)) return false;
            if (!is_cell && ball.count > few) return true;
            if (!is_done && ball.count > 1 && ball.count <= few && !any_in_view(ball, start))
                return false;
            if (!is_cell) return true;
            if (most >= window_.to) waking = std::min(waking, std::max(least, window_.to));
            if (is_done || least >= window_.to || (ball.count == 1 && !owns(ball.first)))
                return false;
            done_.insert(hash_of(b), b, is_b);
            blocks_.screen({cell_, b}, suspects);
            return false;
        };
        tree_.walk(visit);
        return waking;
    }

    bool is_small(Index b) const {
        const double radius = tree_.ball(b).radius / widest_cell;
        return radius * radius <= tree_.square(tree_.centre(b), tree_.centre(cell_));
    }
    bool any_in_view(const Ball& ball, double start) {
        for (Index v = ball.first; v < ball.last(); ++v) {
            const double length = tree_.distance(tree_.point(u_), tree_.point(v));
            if (length >= start && owns(v) && !shadows_.hide(tree_.point(v), length, 0))
                return true;
        }
        return false;
    }

    const LuneScreen& screen_;
    const BallTree& tree_;
    Window window_;
    Vec<double>& waking_;
    Star star_;
    Shadows shadows_;
    Blocks blocks_;
    Index cell_ = 0, u_ = 0;
    HashIndex done_;  // the cells whose blocks with this one are screened
    std::size_t wanted_ = 256;
    Pace pace_;
};

LuneScreen::LuneScreen(const BallTree& tree, bool cones)
    : tree_(tree),
      cones_(cones),
      spacings_(tree.size(), 0.0),
      widest_(tree.ball_count()),
      waking_(tree.size(), 0.0) {
    // A point's spacing is the radius of the smallest ball that holds it with a few dozen others.
    constexpr Index dozens = 32;
    tree.walk([&](Index b) {
        const Ball& ball = tree.ball(b);
        if (ball.count <= dozens) return false;
        for (const Index child : {b + 1, ball.right})
            if (const Ball& part = tree.ball(child); part.count <= dozens)
                std::fill_n(&spacings_[part.first], part.count, ball.radius);
        return true;
    });
    for (Index b = tree.ball_count(); b-- > 0;) {
        const Ball& ball = tree.ball(b);
        widest_[b] =
            ball.count == 1 ? spacings_[ball.first] : std::max(widest_[b + 1], widest_[ball.right]);
    }
}

Vec<Link> LuneScreen::find_suspects(Window& window, std::size_t most, double share) {
    Vec<Index> cells;
    tree_.walk([&](Index b) {
        const Ball& ball = tree_.ball(b);
        if (ball.radius > Lookout::widest_cell * window.from) return true;
        const double* const own = &waking_[ball.first];
        if (*std::min_element(own, own + ball.count) < window.to) cells.push_back(b);
        return false;
    });
    const std::size_t stretch = std::clamp<std::size_t>(cells.size() / 256, 1, 256);
    Vec<std::size_t> starts;
    Dice dice;
    for (std::size_t start = 0; start < cells.size(); start += stretch) {
        starts.push_back(start);
        std::swap(starts.back(), starts[dice.below(starts.size())]);
    }

    // Each wave is a fair sample of the rest. The window changes only between waves, so that the
    // suspects do not depend on the threads.
    Vec<Link> suspects;
    Vec<double> waking = waking_;
    const double planned = window.to;
    for (std::size_t first = 0, last; first < starts.size(); first = last) {
        last = std::min(starts.size(), 2 * first + 8);
        job().begin("scanning lunes",
                    share * double(last - first) / (double(starts.size()) - share * double(first)));
        const Vec<Link> found = collect<Link>(last - first, 20000 * stretch, [&] {
            return [&, lookout = Lookout(*this, window, waking)](Index i, Vec<Link>& out) mutable {
                const std::size_t start = starts[first + i];
                for (std::size_t k = start; k < std::min(start + stretch, cells.size()); ++k)
                    lookout.screen(cells[k], out);
            };
        });
        suspects.insert(suspects.end(), found.begin(), found.end());
        const std::size_t allowed = most * (last + 8) / starts.size();
        if (suspects.size() <= allowed) continue;
        const auto cut = suspects.begin() + std::ptrdiff_t(allowed);
        std::nth_element(suspects.begin(), cut, suspects.end());
        window.to = std::nextafter(cut->length, INFINITY);
        const auto beyond = [&](const Link& edge) { return edge.length >= window.to; };
        suspects.erase(std::remove_if(cut, suspects.end(), beyond), suspects.end());
    }
    if (window.to == planned) waking_ = std::move(waking);
    sort_links(suspects);  // a block may hold edges that belong to its other end, too
    suspects.erase(std::unique(suspects.begin(), suspects.end()), suspects.end());
    return suspects;
}

}  // namespace cuppers
