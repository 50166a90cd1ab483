#include "cohomology/operations.hpp"

#include <optional>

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

// Multiplies one class at a time by the classes of the other side.
class Multiplier {
  public:
    Multiplier(const Marks& meets, Lists<Meeting> meetings, Lists<Holder> others, Index other_count,
               Index p)
        : meets_(meets),
          meetings_(std::move(meetings)),
          others_(std::move(others)),
          p_(p),
          products_(other_count) {}

    // Emits its products with the first `count` of the others, on the simplices before `end`.
    template <class Emit>
    void multiply(Cochain cocycle, Index count, Index end, Emit emit) {
        for (const Term term : cocycle) {
            if (!meets_(term.simplex)) continue;
            for (const Meeting meeting : meetings_[term.simplex]) {
                if (meeting.simplex >= end) break;
                for (const Holder other : others_[meeting.other_face]) {
                    if (other.which >= count) break;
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
    const Marks& meets_;
    Lists<Meeting> meetings_;  // by the face on which this side is evaluated
    Lists<Holder> others_;
    Index p_;
    Vec<Vec<Term>> products_;
    Vec<Index> met_;
    Pace pace_;
};

// The pairs of faces of a (q + i)-simplex in Steenrod's formula for x ⌣_(q - i) x. The vertices are
// cut into blocks that overlap at the cuts, and the blocks go to the two faces by turns.
Vec<std::pair<Word, Word>> steenrod_faces(std::size_t q, std::size_t i) {
    Vec<std::pair<Word, Word>> pairs;
    Pace pace;
    const auto choose = [&](auto& self, std::size_t vertex, Word mine, Word other) -> void {
        pace.step();
        const auto size = [](Word face) { return std::size_t(__builtin_popcountll(face)); };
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
                  const Vec<Index>* simplices, const Extent& extent,
                  const std::function<void(Index, Index, Cochain)>& emit) {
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

    // A pair is multiplied at the turn of the factor that dies first.
    Multiplier from_left(fronts, meetings(a, &Faces::front, &Faces::back),
                         holders_of(complex, right, backs), right.size(), p);
    std::optional<Multiplier> from_right;
    if (!square)
        from_right.emplace(backs, meetings(b, &Faces::back, &Faces::front),
                           holders_of(complex, left, fronts), left.size(), p);
    for (Index x = 0, y = square ? right.size() : 0; x < left.size() || y < right.size();) {
        if (y == right.size() || (x < left.size() && left.deaths[x] >= right.deaths[y])) {
            if (const Index end = extent(left.deaths[x]))
                from_left.multiply(left.cocycles[x], square ? x + 1 : y, end,
                                   [&](Index other, Cochain z) { emit(x, other, z); });
            ++x;
        } else {
            if (const Index end = extent(right.deaths[y]))
                from_right->multiply(right.cocycles[y], x, end,
                                     [&](Index other, Cochain z) { emit(other, y, z); });
            ++y;
        }
        pace.step(16, x + (square ? x : y), left.size() + right.size());
    }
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
