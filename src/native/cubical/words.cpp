#include "cubical/words.hpp"

#include <array>

namespace cuppers::cubical {
namespace {

bool cancel_out(Letter a, Letter b) { return a.edge == b.edge && a.inverse != b.inverse; }

// The moves from a square to its sides, in the order of a walk around it. The last two go
// backwards.
std::array<Move, 4> walk_around(Cube square) {
    const unsigned first = lowest_bit(square.axes), second = lowest_bit(square.axes ^ only(first));
    return {{{second, false}, {first, true}, {second, true}, {first, false}}};
}

// An edge that is paired with a square stands for the way round its other three sides, and one that
// is paired with a vertex for nothing. As in Flow, each word on the way is remembered under a name:
// twice its place among the words, plus 1 for its inverse.
class Speller {
  public:
    Speller(const Morse& morse, const Marks& kept)
        : morse_(morse), names_(morse.grid.numbers(1), unknown) {
        words_.close();  // the empty word
        for (Index edge = 0; edge < kept.count(); ++edge) {
            word_.assign(kept(edge), Letter{edge, false});
            name_of(morse.cells[1].cube_of(edge)) = store();
        }
    }

    // It lasts until the next call.
    Span<const Letter> boundary(Cube square) {
        while (!list_parts(square, 0, 4)) follow();
        join();
        Span<const Letter> word = span_of(word_);
        while (word.size() > 1 && cancel_out(word.first[0], word.last[-1]))
            word = {word.first + 1, word.last - 1};
        return word;
    }

  private:
    static constexpr Index unknown = none, nothing = 0;

    Index& name_of(Cube edge) { return names_[morse_.grid.number(edge)]; }
    Index known(Cube edge) {
        const Fate fate = morse_.pairing[edge];
        return fate.critical() || morse_.leads_on(edge, fate, Way::down) ? name_of(edge) : nothing;
    }

    // Lists the names along `count` sides from side `first`. If any of those sides is unknown, it
    // stacks them instead and returns false.
    bool list_parts(Cube square, unsigned first, unsigned count) {
        const std::array<Move, 4> moves = walk_around(square);
        const std::size_t depth = stack_.size();
        parts_.clear();
        for (unsigned side = first; side < first + count; ++side) {
            const Cube edge = morse_.grid.neighbour(square, moves[side % 4]);
            if (const Index name = known(edge); name == unknown)
                stack_.push_back(edge);
            else if (name / 2 != nothing)
                parts_.push_back(name ^ Index(side % 4 >= 2));
        }
        return stack_.size() == depth;
    }

    // Joins the parts, without the steps that are at once taken back.
    void join() {
        word_.clear();
        for (const Index name : parts_) {
            const Span<const Letter> part = words_[name / 2];
            const bool backwards = name % 2 == 1;
            for (std::size_t i = 0; i < part.size(); ++i) {
                Letter letter = part[backwards ? part.size() - 1 - i : i];
                letter.inverse ^= backwards;
                if (!word_.empty() && cancel_out(word_.back(), letter))
                    word_.pop_back();
                else
                    word_.push_back(letter);
            }
            pace_.step(part.size());
        }
    }

    Index store() {
        if (word_.empty()) return nothing;
        words_.append(span_of(word_));
        return to_index(2 * words_.size()) - 2;
    }

    // Names every edge on the stack.
    void follow() {
        for (; !stack_.empty(); pace_.step(4)) {
            const Cube edge = stack_.back();
            if (name_of(edge) == unknown) {
                const Move move = morse_.pairing[edge].move();
                const Cube square = morse_.grid.neighbour(edge, move);
                const bool is_across_first = move.axis == lowest_bit(square.axes);
                const unsigned side = is_across_first ? (move.upper ? 1 : 3) : (move.upper ? 2 : 0);
                if (!list_parts(square, side + 1, 3)) continue;
                if (parts_.size() != 1) join();
                name_of(edge) = (parts_.size() == 1 ? parts_[0] : store()) ^ Index(side < 2);
            }
            stack_.pop_back();
        }
    }

    const Morse& morse_;
    Vec<Index> names_, parts_;
    Lists<Letter> words_;
    Vec<Letter> word_;
    Vec<Cube> stack_;
    Pace pace_;
};

}  // namespace

Lists<Letter> words_of(const Morse& morse, const Marks& kept) {
    Speller speller(morse, kept);
    const Cells& squares = morse.cells.at(2);
    Lists<Letter> words;
    for (Index cell = 0; cell < squares.cubes.size(); ++cell)
        words.append(speller.boundary(squares.cube_of(cell)));
    return words;
}

}  // namespace cuppers::cubical
