#include "rips/screen.hpp"

#include "rips/cell_star.hpp"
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

    Lookout(const LuneScreen& screen, Window window, const Vec<char>& is_busy, Vec<double>& waking)
        : screen_(screen),
          tree_(screen.tree_),
          window_(window),
          is_busy_(is_busy),
          waking_(waking),
          star_(tree_),
          cell_star_(tree_, screen.radii_, window),
          shadows_(tree_),
          blocks_(tree_, screen.cones_) {}

    void screen(Index cell, Vec<Link>& suspects) {
        cell_ = cell;
        crowd_.clear();
        if (is_busy_[cell])
            look_from_cell();
        else
            look_from_points(suspects);
        screen_crowd(suspects);
    }

  private:
    static constexpr std::size_t fewest_wanted = 64, most_wanted = 4096, most_at_once = 32;
    // The edges of a block this small are looked at one by one.
    static constexpr Index few = 4;

    // Every cell in the window joins the crowd, in view or not, unless it takes the block itself.
    void look_from_cell() {
        double spacing = INFINITY;
        for (Index u = tree_.ball(cell_).first; u < tree_.ball(cell_).last(); ++u) {
            spacing = std::min(spacing, screen_.spacings_[u]);
            waking_[u] = std::max(waking_[u], window_.to);
        }
        tree_.walk([&](Index b) {
            pace_.step();
            const Window lengths = lengths_of(tree_, {cell_, b}, window_);
            if (lengths.from > lengths.to) return false;
            if (tree_.ball(b).radius > widest_cell * window_.from) return true;
            if (is_busy_[b] ? b > cell_ : screen_.widest_[b] >= spacing) crowd_.push_back(b);
            return false;
        });
    }

    void look_from_points(Vec<Link>& suspects) {
        for (HashIndex* cells : {&in_crowd_, &done_}) cells->clear();
        for (u_ = tree_.ball(cell_).first; u_ < tree_.ball(cell_).last(); ++u_) {
            if (waking_[u_] >= window_.to) continue;
            from_ = std::max(window_.from, waking_[u_]);
            // A star that is nearly full would soon be gathered again, so it goes on at once.
            star_.gather(u_, (is_full_ ? 1.5 : 1.002) * window_.to + 1e-150, wanted_);
            screen_star(suspects);
            is_full_ = star_.count_within(window_.to) >= std::min<std::size_t>(wanted_, 200);
            from_ = std::max(from_, star_.radius());
            const bool goes_on =
                from_ < window_.to || (is_full_ && 3 * star_.size() >= 2 * wanted_);
            waking_[u_] = goes_on ? screen_beyond(suspects) : from_;
            pace_.step(16 * star_.size());
        }
    }

    bool owns(Index v) const {
        const double own = screen_.spacings_[u_], other = screen_.spacings_[v];
        return own < other || (own == other && u_ < v);
    }

    // The star grows or shrinks, for the next point, until few of its outer points are in view.
    void screen_star(Vec<Link>& suspects) {
        shadows_.look_from(u_, star_.radius());
        std::size_t outer_in_view = 0;
        for (std::size_t first = 0; first < star_.size(); first += Shadows::lanes) {
            const std::size_t count = std::min(Shadows::lanes, star_.size() - first);
            for (std::size_t i = 0; i < count; ++i)
                shadows_.place(i, tree_.point(star_.point(first + i)), 0);
            for (Index seen = shadows_.in_view(count); seen; seen &= seen - 1) {
                const std::size_t j = first + lowest_bit(seen);
                const Index v = star_.point(j);
                const double length = star_.length(j);
                shadows_.add(tree_.point(v), length);
                outer_in_view += 4 * j >= 3 * star_.size();
                if (length < from_ || length >= star_.radius() || !owns(v)) continue;
                if (!star_.proves(j, screen_.cones_)) suspects.push_back(tree_.link(u_, v));
            }
        }
        if (star_.size() < wanted_) return;
        const bool grows = 160 * outer_in_view > star_.size();
        wanted_ = std::clamp(grows ? wanted_ * 9 / 8 : wanted_ * 8 / 9, fewest_wanted, most_wanted);
    }

    // If few cells are in view, it screens their blocks to the end, since to look again would be
    // dearer. Else they join the crowd. Returns the length at which the rest of u's edges begin.
    double screen_beyond(Vec<Link>& suspects) {
        due_.clear();
        ahead_.clear();
        load_ = 0;
        horizon_ = INFINITY;
        todo_.clear();
        for (Index b = 0; tree_.ball(b).count > 1;) {  // the balls beside those that hold u
            const Index right = tree_.ball(b).right;
            const bool is_left = u_ < tree_.ball(right).first;
            consider(is_left ? right : b + 1);
            b = is_left ? b + 1 : right;
        }
        while (true) {
            while (!wide_.empty()) {
                const Index b = wide_.back();
                wide_.pop_back();
                consider(b + 1);
                consider(tree_.ball(b).right);
            }
            if (todo_.empty()) break;
            Index balls[Shadows::lanes];
            const std::size_t count = std::min(Shadows::lanes, todo_.size());
            for (std::size_t i = 0; i < count; ++i, todo_.pop_back()) {
                balls[i] = todo_.back();
                shadows_.place(i, tree_.centre(balls[i]), tree_.ball(balls[i]).radius);
            }
            for (Index seen = shadows_.in_view(count); seen; seen &= seen - 1)
                open(balls[lowest_bit(seen)]);
            pace_.step(256);
        }
        if (load_ > most_at_once) {
            for (const Index b : due_)
                if (is_new(in_crowd_, b)) crowd_.push_back(b);
            return window_.to;
        }
        for (const Vec<Index>* cells : {&due_, &ahead_})
            for (const Index b : *cells)
                if (is_new(done_, b))
                    blocks_.screen({cell_, b}, {window_.from, INFINITY}, suspects);
        return horizon_;
    }

    // Queues a ball, if it may hold the other end of an edge that is left to u.
    void consider(Index b) {
        const Ball& ball = tree_.ball(b);
        if (screen_.widest_[b] < screen_.spacings_[u_]) return;
        const double square = tree_.square(tree_.point(u_), tree_.centre(b));
        const double inner = 0.999 * from_ - ball.radius, outer = 1.001 * (horizon_ + ball.radius);
        if (square < inner * std::fabs(inner) || square > outer * outer) return;
        (square < 9 * ball.radius * ball.radius ? wide_ : todo_).push_back(b);
    }

    // Goes on with a ball that is in view.
    void open(Index b) {
        const Ball& ball = tree_.ball(b);
        const std::size_t edges = std::size_t(ball.count) * tree_.ball(cell_).count;
        if (ball.count > 1 && (edges <= few || !is_small(b))) {
            consider(b + 1);
            consider(ball.right);
            return;
        }
        if (ball.count == 1 && !owns(ball.first)) return;
        const double least = tree_.gap(tree_.point(u_), b);
        if (least >= 2 * window_.to) {
            horizon_ = std::min(horizon_, least);
            return;
        }
        (least < window_.to ? due_ : ahead_).push_back(b);
        // Beyond the window, every edge of a large block could be a suspect that is never needed.
        load_ += 1 + edges / 1024;
        if (load_ > most_at_once) horizon_ = window_.to;
    }

    // The blocks of the points that had too many to finish, through the window.
    void screen_crowd(Vec<Link>& suspects) {
        const bool has_star = !screen_.cones_ && !crowd_.empty() &&
                              cell_star_.gather(cell_, widest_cell * window_.from,
                                                std::min<std::size_t>(6000, 64 * crowd_.size()));
        for (const Index b : crowd_)
            if (has_star)
                cell_star_.screen(b, blocks_, suspects);
            else
                blocks_.screen({cell_, b}, window_, suspects);
    }

    static bool is_new(HashIndex& cells, Index b) {
        return cells.insert(hash_of(b), b, [b](Index other) { return other == b; }).second;
    }
    bool is_small(Index b) const {
        const double radius = tree_.ball(b).radius / widest_cell;
        return radius * radius <= tree_.square(tree_.centre(b), tree_.centre(cell_));
    }

    const LuneScreen& screen_;
    const BallTree& tree_;
    Window window_;
    const Vec<char>& is_busy_;  // of each cell
    Vec<double>& waking_;
    Star star_;
    CellStar cell_star_;
    Shadows shadows_;
    Blocks blocks_;
    Index cell_ = 0, u_ = 0;
    std::size_t wanted_ = 256;  // in a star
    bool is_full_ = false;      // the last star, within the window
    // Of the point u.
    double from_ = 0, horizon_ = 0;  // its edges between these lengths are to be looked at
    Vec<Index> wide_, todo_;         // balls to open, since no shadow is so wide, and to look at
    Vec<Index> due_, ahead_;         // cells in view: within the window, and a little beyond it
    std::size_t load_ = 0;           // what their blocks come to
    // Of its cell.
    Vec<Index> crowd_;
    HashIndex in_crowd_, done_;  // the cells in that, and those whose blocks are wholly screened
    Pace pace_;
};

LuneScreen::LuneScreen(const BallTree& tree, bool cones)
    : tree_(tree),
      cones_(cones),
      spacings_(tree.size(), 0.0),
      widest_(tree.ball_count()),
      radii_(tree.ball_count(), 0.0),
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
    Pace pace;
    for (Index b = tree.ball_count(); b-- > 0;) {
        const Ball& ball = tree.ball(b);
        double square = 0;
        for (Index u = ball.first; u < ball.last(); ++u)
            square = std::max(square, tree.square(tree.point(ball.hub), tree.point(u)));
        if (ball.count > 1) radii_[b] = tree.above(std::sqrt(square));
        pace.step(ball.count);
        widest_[b] =
            ball.count == 1 ? spacings_[ball.first] : std::max(widest_[b + 1], widest_[ball.right]);
    }
}

double LuneScreen::next_length() const {
    const double waking = *std::min_element(waking_.begin(), waking_.end());
    return later_.empty() ? waking : std::min(waking, later_.front().length);
}

// Whether at most so many cells are within the window's end of this one.
bool LuneScreen::has_few_near(Index cell, Window window, std::size_t most) const {
    std::size_t count = 0;
    tree_.walk([&](Index b) {
        const double radius = tree_.ball(b).radius;
        if (count > most || !tree_.within(tree_.centre(cell), tree_.centre(b), window.to + radius))
            return false;
        const bool is_cell = radius <= Lookout::widest_cell * window.from;
        count += is_cell;
        return !is_cell;
    });
    return count <= most;
}

Vec<Link> LuneScreen::find_suspects(Window& window, std::size_t most, double share) {
    Vec<Index> cells;
    Vec<char> is_busy(tree_.ball_count(), 0);
    tree_.walk([&](Index b) {
        const Ball& ball = tree_.ball(b);
        if (ball.radius > Lookout::widest_cell * window.from) return true;
        const double* const own = &waking_[ball.first];
        const auto awake =
            std::count_if(own, own + ball.count, [&](double from) { return from < window.to; });
        if (awake > 0) cells.push_back(b);
        // To look from one point costs about as much as 32 blocks.
        is_busy[b] = awake > 2 && has_few_near(b, window, 32 * std::size_t(awake));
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
            return [&, lookout = Lookout(*this, window, is_busy, waking)](Index i,
                                                                          Vec<Link>& out) mutable {
                const std::size_t start = starts[first + i];
                for (std::size_t k = start; k < std::min(start + stretch, cells.size()); ++k)
                    lookout.screen(cells[k], out);
            };
        });
        suspects.insert(suspects.end(), found.begin(), found.end());
        const std::size_t allowed = most * (last + 8) / starts.size();
        const auto is_due = [&](const Link& edge) { return edge.length < window.to; };
        if (std::size_t(std::count_if(suspects.begin(), suspects.end(), is_due)) <= allowed)
            continue;
        const auto cut = suspects.begin() + std::ptrdiff_t(allowed);
        std::nth_element(suspects.begin(), cut, suspects.end());
        window.to = std::nextafter(cut->length, INFINITY);
        suspects.erase(std::partition(cut, suspects.end(), is_due), suspects.end());
    }
    if (window.to == planned) waking_ = std::move(waking);

    // A block may also hold edges that belong to its other end, or that were found before.
    suspects.insert(suspects.end(), later_.begin(), later_.end());
    sort_links(suspects);
    suspects.erase(std::unique(suspects.begin(), suspects.end()), suspects.end());
    const auto first_from = [&](double length) {
        return std::lower_bound(suspects.begin(), suspects.end(), Link{0, 0, length});
    };
    later_.assign(first_from(window.to), suspects.end());
    suspects.erase(first_from(window.to), suspects.end());
    suspects.erase(suspects.begin(), first_from(window.from));
    return suspects;
}

}  // namespace cuppers
