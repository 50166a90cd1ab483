#include "cohomology/operations.hpp"

namespace cuppers {
namespace {

struct Holder {
    Index which, coefficient;
};

// For each simplex, the classes whose cocycles hold it, in their order. Simplices not `wanted` are
// given none.
template <class Wanted>
Lists<Holder> holders_of(const Complex& complex, const Classes& classes, const Wanted& wanted) {
    return Lists<Holder>::gather(complex[classes.degree].size(), [&](auto put) {
        for (Index x = 0; x < classes.size(); ++x)
            for (const Term term : classes.cocycles[x])
                if (wanted(term.simplex)) put(term.simplex, Holder{x, term.coefficient});
    });
}

// A set of simplices, small enough to stay in the cache.
class Marks {
  public:
    explicit Marks(const Layer& layer) : words_(words_for(layer.size()), 0) {}
    Marks(const Layer& layer, Cochain terms) : Marks(layer) {
        for (const Term term : terms) mark(term.simplex);
    }
    void mark(Index simplex) { words_[simplex >> 6] |= bit(simplex); }
    bool operator()(Index simplex) const { return words_[simplex >> 6] & bit(simplex); }

  private:
    Vec<Word> words_;
};

// A simplex, and the face of it on which the other factor is evaluated.
struct Meeting {
    Index simplex, other_face;
};

// What multiplies the classes of one side by those of the other.
struct Side {
    const Classes& classes;
    const Marks& meets;       // the faces that have a meeting
    Lists<Meeting> meetings;  // by the face on which this side is evaluated
    Lists<Holder> others;
};

// A class's turn to be multiplied by the first `partners` of the other side, which outlive it.
struct Turn {
    bool left;
    Index which, partners;
};

class Multiplier {
  public:
    Multiplier(Index most_partners, Index p) : p_(p), products_(most_partners) {}

    // Emits the products of a turn, on the simplices before `end`.
    template <class Emit>
    void multiply(const Side& side, Turn turn, Index end, Emit emit) {
        for (const Term term : side.classes.cocycles[turn.which]) {
            if (!side.meets(term.simplex)) continue;
            for (const Meeting meeting : side.meetings[term.simplex]) {
                if (meeting.simplex >= end) break;
                for (const Holder other : side.others[meeting.other_face]) {
                    if (other.which >= turn.partners) break;
                    Vec<Term>& product = products_[other.which];
                    if (product.empty()) met_.push_back(other.which);
                    const Index coefficient = term.coefficient * other.coefficient;
                    product.push_back(
                        {meeting.simplex, coefficient < p_ ? coefficient : coefficient % p_});
                    pace_.step();
                }
            }
        }
        std::sort(met_.begin(), met_.end());
        for (const Index other : met_)
            emit(other, span_of(products_[other])), products_[other].clear();
        met_.clear();
    }

  private:
    Index p_;
    Vec<Vec<Term>> products_;
    Vec<Index> met_;
    Pace pace_;
};

// A pair is multiplied at the turn of the factor that dies first.
Vec<Turn> list_turns(const Classes& left, const Classes& right) {
    const bool square = &left == &right;
    Vec<Turn> turns;
    for (Index x = 0, y = square ? right.size() : 0; x < left.size() || y < right.size();)
        if (y == right.size() || (x < left.size() && left.deaths[x] >= right.deaths[y]))
            turns.push_back({true, x, square ? x + 1 : y}), ++x;
        else
            turns.push_back({false, y, x}), ++y;
    return turns;
}

// The pairs of faces of a (q + i)-simplex in Steenrod's formula for x ⌣_(q - i) x. The vertices are
// cut into blocks that overlap at the cuts, and the blocks go to the two faces by turns.
Vec<std::pair<Word, Word>> steenrod_faces(std::size_t q, std::size_t i) {
    Vec<std::pair<Word, Word>> pairs;
    Pace pace;
    const auto choose = [&](auto& self, std::size_t vertex, Word mine, Word other) -> void {
        pace.step();
        const auto size = [](Word face) { return std::size_t(count_bits(face)); };
        if (size(mine) > q + 1 || size(other) > q + 1) return;
        if (vertex > q + i) {
            if (size(mine) == q + 1 && size(other) == q + 1) pairs.emplace_back(mine, other);
            return;
        }
        self(self, vertex + 1, mine | bit(vertex), other);
        self(self, vertex + 1, other | bit(vertex), mine | bit(vertex));
    };
    choose(choose, 0, 0, 0);
    return pairs;
}

}  // namespace

void cup_products(const Complex& complex, Index p, const Classes& left, const Classes& right,
                  const Vec<Index>* simplices, const Extent& extent, int workers,
                  const std::function<void(Index, Index, Cochain, int)>& emit) {
    if (left.size() == 0 || right.size() == 0) return;
    const bool square = &left == &right;
    const std::size_t a = left.degree, b = right.degree, q = a + b;

    struct Faces {
        Index simplex, front, back;
    };
    Vec<Faces> held;
    const Marks in_left(complex[a], span_of(left.cocycles.items));
    const Marks in_right = square ? in_left : Marks(complex[b], span_of(right.cocycles.items));
    Marks fronts(complex[a]), backs(complex[b]);
    Pace pace;
    const Index count = simplices ? Index(simplices->size()) : complex[q].size();
    for (Index place = 0; place < count; ++place, pace.step(q)) {
        const Index s = simplices ? (*simplices)[place] : place;
        const Index front = complex.face_on(q, s, front_vertices(a));
        if (!in_left(front)) continue;
        const Index back = complex.face_on(q, s, back_vertices(a));
        if (in_right(back))
            held.push_back({place, front, back}), fronts.mark(front), backs.mark(back);
    }
    if (held.empty()) return;
    const auto meetings = [&](std::size_t degree, Index Faces::* own, Index Faces::* other) {
        return Lists<Meeting>::gather(complex[degree].size(), [&](auto put) {
            for (const Faces& faces : held) put(faces.*own, Meeting{faces.simplex, faces.*other});
        });
    };

    const Side from_left{left, fronts, meetings(a, &Faces::front, &Faces::back),
                         holders_of(complex, right, backs)};
    const Side from_right = square ? Side{right, backs, {}, {}}
                                   : Side{right, backs, meetings(b, &Faces::back, &Faces::front),
                                          holders_of(complex, left, fronts)};
    const Vec<Turn> turns = list_turns(left, right);
    PerWorker<Multiplier> multipliers(workers);
    constexpr std::size_t share = 16;
    parallel_for((turns.size() + share - 1) / share, workers, [&](std::size_t task, int worker) {
        Multiplier& multiplier = multipliers.get(worker, std::max(left.size(), right.size()), p);
        for (std::size_t i = task * share; i < std::min(turns.size(), (task + 1) * share); ++i) {
            const Turn turn = turns[i];
            const Side& side = turn.left ? from_left : from_right;
            if (const Index end = extent(side.classes.deaths[turn.which]))
                multiplier.multiply(side, turn, end, [&](Index other, Cochain z) {
                    emit(turn.left ? turn.which : other, turn.left ? other : turn.which, z, worker);
                });
        }
    });
}

void steenrod_squares(const Complex& complex, std::size_t i, const Classes& classes,
                      const Extent& extent, const std::function<void(Index, Cochain)>& emit) {
    const std::size_t q = classes.degree + i;
    if (classes.size() == 0 || complex[q].size() == 0) return;
    const Lists<Holder> holders = holders_of(complex, classes, [](Index) { return true; });
    const Vec<std::pair<Word, Word>> pairs = steenrod_faces(classes.degree, i);
    Vec<Index> ends;
    for (const double death : classes.deaths) ends.push_back(extent(death));

    Vec<Vec<Term>> squares(classes.size());
    Pace pace;
    for (Index s = 0; s < complex[q].size(); ++s)
        for (const auto& [even, odd] : pairs) {
            const Span<const Holder> first = holders[complex.face_on(q, s, even)];
            pace.step(q + first.size(), s, complex[q].size());
            if (first.empty()) continue;
            const Span<const Holder> second = holders[complex.face_on(q, s, odd)];
            const Holder* match = second.first;
            for (const Holder holder : first) {
                while (match < second.last && match->which < holder.which) ++match;
                if (match == second.last) break;
                if (match->which != holder.which || s >= ends[holder.which]) continue;
                Vec<Term>& square = squares[holder.which];
                if (!square.empty() && square.back().simplex == s)
                    square.pop_back();
                else
                    square.push_back({s, 1});
            }
        }
    for (Index x = 0; x < classes.size(); ++x)
        if (!squares[x].empty()) emit(x, span_of(squares[x]));
}

}  // namespace cuppers
