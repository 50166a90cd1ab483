#include "cohomology/operations.hpp"

#include <optional>

namespace cuppers {
namespace {

struct Holder {
    Index which, coefficient;
};

// For each marked cell, those of the first `count` classes whose cocycles hold it, in their order.
Lists<Holder> holders_of(const Classes& classes, Index count, const Marks& cells) {
    return Lists<Holder>::gather(cells.count(), [&](auto put) {
        for (Index x = 0; x < count; ++x)
            for (const Term term : classes.cocycles[x])
                if (term.cell < cells.count() && cells(term.cell))
                    put(term.cell, Holder{x, term.coefficient});
    });
}

Index most_partners(const Vec<Turn>& turns, bool left) {
    const auto last =
        std::find_if(turns.rbegin(), turns.rend(), [&](Turn turn) { return turn.left == left; });
    return last == turns.rend() ? 0 : last->partners;
}

// What multiplies the classes of one side by those of the other.
struct Side {
    Side(const Vec<Split>& splits, Factors factors, const Vec<Turn>& turns, bool left)
        : classes(left ? factors.left : factors.right),
          meetings(splits, left),
          others(holders_of(left ? factors.right : factors.left, most_partners(turns, left),
                            faces_of(splits, !left))) {}

    const Classes& classes;
    Meetings meetings;
    Lists<Holder> others;
};

class Multiplier {
  public:
    Multiplier(Index partners, Field field) : field_(field), products_(partners) {}

    // Emits the products of a turn, on the cells before `end`.
    template <class Emit>
    void multiply(const Side& side, Turn turn, Index end, Emit emit) {
        const Cochain cocycle = side.classes.cocycles[turn.which];
        side.meetings.for_each(cocycle, end, [&](Term term, Meeting meeting) {
            const Index factor = field_.times(term.coefficient, meeting.coefficient);
            for (const Holder other : side.others[meeting.other_face]) {
                if (other.which >= turn.partners) break;
                Vec<Term>& product = products_[other.which];
                if (product.empty()) met_.push_back(other.which);
                product.push_back({meeting.cell, field_.times(factor, other.coefficient)});
                pace_.step();
            }
        });
        std::sort(met_.begin(), met_.end());
        for (const Index other : met_) {
            emit(other, span_of(products_[other]));
            products_[other].clear();
        }
        met_.clear();
    }

  private:
    Field field_;
    Vec<Vec<Term>> products_;
    Vec<Index> met_;
    Pace pace_;
};

}  // namespace

Marks faces_of(const Vec<Split>& splits, bool left) {
    Index count = 0;
    for (const Split& split : splits)
        count = std::max(count, (left ? split.front : split.back) + 1);
    Marks faces(count, false);
    for (const Split& split : splits) faces.mark(left ? split.front : split.back);
    return faces;
}

Meetings::Meetings(const Vec<Split>& splits, bool left)
    : faces(faces_of(splits, left)), by_face_(Lists<Meeting>::gather(faces.count(), [&](auto put) {
          for (const Split& split : splits)
              put(left ? split.front : split.back,
                  Meeting{split.cell, left ? split.back : split.front, split.coefficient});
      })) {}

Vec<Turn> list_turns(Factors factors) {
    const Classes &left = factors.left, &right = factors.right;
    Vec<Turn> turns;
    if (factors.is_square()) {
        for (Index x = 0; x < left.size(); ++x) turns.push_back({true, x, x + 1});
        return turns;
    }
    for (Index x = 0, y = 0; x < left.size() || y < right.size();)
        if (y == right.size() || (x < left.size() && left.deaths[x] >= right.deaths[y]))
            turns.push_back({true, x++, y});
        else
            turns.push_back({false, y++, x});
    return turns;
}

void cup_products(const Vec<Split>& splits, Field field, Factors factors, const Extent& extent,
                  int workers, const EmitProduct& emit) {
    cup_products(splits, field, factors, list_turns(factors), extent, workers, emit);
}

void cup_products(const Vec<Split>& splits, Field field, Factors factors, const Vec<Turn>& turns,
                  const Extent& extent, int workers, const EmitProduct& emit) {
    if (splits.empty() || turns.empty()) return;
    const Classes &left = factors.left, &right = factors.right;
    const Side from_left(splits, factors, turns, true);
    std::optional<Side> from_right;
    if (!factors.is_square()) from_right.emplace(splits, factors, turns, false);

    PerWorker<Multiplier> multipliers(workers);
    constexpr std::size_t share = 16;
    parallel_for((turns.size() + share - 1) / share, workers, [&](std::size_t task, int worker) {
        Multiplier& multiplier =
            multipliers.get(worker, std::max(left.size(), right.size()), field);
        for (std::size_t i = task * share; i < std::min(turns.size(), (task + 1) * share); ++i) {
            const Turn turn = turns[i];
            const Side& side = turn.left ? from_left : *from_right;
            if (const Index end = extent(side.classes.deaths[turn.which]))
                multiplier.multiply(side, turn, end, [&](Index other, Cochain z) {
                    emit(turn.left ? turn.which : other, turn.left ? other : turn.which, z, worker);
                });
        }
    });
}

void steenrod_squares(const Fine& fine, Index faces, std::size_t i, const Classes& classes,
                      const Extent& extent, const std::function<void(Index, Cochain)>& emit) {
    Vec<Index> ends;
    for (const double death : classes.deaths) ends.push_back(extent(death));
    if (ends.empty()) return;
    const Marks held(faces, classes.support());
    const Lists<Holder> holders = holders_of(classes, classes.size(), held);

    Vec<Vec<Term>> squares(classes.size());
    Pace pace;
    const auto add = [&](Split split) {
        const Span<const Holder> fronts = holders[split.front], backs = holders[split.back];
        const Holder* back = backs.first;
        for (const Holder front : fronts) {
            while (back < backs.last && back->which < front.which) ++back;
            if (back == backs.last) break;
            if (back->which != front.which || split.cell >= ends[front.which]) continue;
            Vec<Term>& square = squares[front.which];
            if (!square.empty() && square.back().cell == split.cell)
                square.pop_back();
            else
                square.push_back({split.cell, 1});
        }
        pace.step(fronts.size() + backs.size());
    };
    const Product product{classes.degree, classes.degree, classes.degree - i};
    const Vec<Index> cells = first_cells(*std::max_element(ends.begin(), ends.end()));
    fine.split_core({product, held, held}, span_of(cells), [&](Span<const Split> splits) {
        for (const Split split : splits) add(split);
    });
    for (Index x = 0; x < classes.size(); ++x)
        if (!squares[x].empty()) emit(x, span_of(squares[x]));
}

}  // namespace cuppers
