#include "cubical/flow.hpp"

#include <algorithm>

namespace cuppers::cubical {

Flow::Flow(const Morse& morse, std::size_t degree, Way way, const Marks* kept)
    : morse_(morse),
      way_(way),
      names_(morse.grid.numbers(degree)),
      pages_(most_pages),
      owned_(1) {  // no chain lies in the first page, where `unknown` and `nothing` point
    in_stretches(names_.size(), [&](std::size_t first, std::size_t last) {
        std::uninitialized_value_construct(names_.data() + first, names_.data() + last);
    });
    const Cells& cells = morse.cells[degree];
    in_stretches(cells.cubes.size(), [&](std::size_t first, std::size_t last) {
        Follower writer(*this);
        for (std::size_t i = first; i < last; ++i) {
            const Term term{cells.cell[i], 1};
            const Index name =
                kept && !(*kept)(term.cell) ? nothing : writer.store({&term, &term + 1});
            name_of(cells.cubes[i]).store(name, std::memory_order_relaxed);
        }
    });
}

Index Flow::open_page(std::size_t terms) {
    Vec<Term> page(std::max<std::size_t>(terms, page_size));
    const std::lock_guard lock(mutex_);
    if (owned_.size() == most_pages) throw TooLarge();
    pages_[owned_.size()] = page.data();
    owned_.push_back(std::move(page));
    return Index(owned_.size() - 1) * page_size;
}

Index Flow::Follower::store(Span<const Term> terms) {
    if (terms.empty()) return nothing;
    const Index size = to_index(terms.size() + 1);
    if (size > end_ - next_) {
        next_ = flow_.open_page(size);
        end_ = next_ + std::max(size, page_size);
    }
    Term* const head = flow_.at(next_);
    head->cell = size - 1;
    std::copy(terms.begin(), terms.end(), head + 1);
    return 2 * std::exchange(next_, next_ + size);
}

void Flow::Follower::add(Index name) {
    const Flowed chain = flow_.read(name);
    sum_.add(morse_.field, chain.terms, morse_.field.sign(chain.negative));
    pace_.step(sum_.size());
}

Index Flow::Follower::follow(Cube start) {
    Index name = flow_.known(start);
    if (name != unknown) return name;
    for (stack_.push_back(start); !stack_.empty(); pace_.step(4)) {
        const Cube cube = stack_.back();
        if ((name = flow_.name_of(cube).load(std::memory_order_acquire)) != unknown) {
            stack_.pop_back();
            continue;
        }
        const std::size_t depth = stack_.size();
        parts_.clear();
        morse_.for_each_next(cube, morse_.pairing[cube].move(), flow_.way_,
                             [&](Cube next, bool negative) {
                                 const Index part = flow_.known(next);
                                 if (part == unknown)
                                     stack_.push_back(next);
                                 else if (!is_nothing(part))
                                     parts_.push_back(part ^ Index(negative));
                             });
        if (stack_.size() > depth) continue;
        if (parts_.size() > 1) {
            sum_.clear();
            for (const Index part : parts_) add(part);
            name = store(sum_.terms());
        } else {
            name = parts_.empty() ? nothing : parts_[0];
        }
        flow_.name_of(cube).store(name, std::memory_order_release);
        stack_.pop_back();
    }
    return name;
}

Span<const Term> Flow::Follower::around(Cube cube) {
    sides_.clear();
    morse_.grid.for_each_neighbour(cube, flow_.way_, [&](Cube side, bool negative) {
        if (const Index name = follow(side); !is_nothing(name))
            sides_.push_back(name ^ Index(negative));
    });
    sum_.clear();
    for (const Index name : sides_) add(name);
    return sum_.terms();
}

}  // namespace cuppers::cubical
