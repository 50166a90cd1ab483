#include "cech/faces.hpp"

#include <utility>

#include "cech/few.hpp"

namespace cuppers::cech {
namespace {

using Children = std::vector<Lists<Corner>>;

// Lists the faces that start at a vertex. A mention is where a cell has the last corner of a face.
class FaceLister {
  public:
    FaceLister(const Cells& cells, std::size_t top)
        : cells_(cells), top_(top), later_(top), few_(cells.corners.size()) {}

    void add(Span<const Index> mentions, Children& children) {
        children_ = &children;
        descend(0, mentions);
    }

  private:
    // Lists the descendants of a q-simplex.
    void descend(std::size_t q, Span<const Index> mentions) {
        pace_.step(mentions.size());
        if (make_sets(mentions)) return descend_by_sets(q, sets_.data(), mentions.size());
        Vec<Item>& later = later_[q];
        later.clear();
        for (const Index mention : mentions)
            for (Index at = mention + 1; cells_.places[at] != none; ++at)
                later.push_back(make_item(cells_.places[at], at));
        std::sort(later.begin(), later.end());
        Vec<Index> own;
        for (std::size_t i = 0; i < later.size(); own.clear()) {
            const Index place = key_of(later[i]);
            for (; i < later.size() && key_of(later[i]) == place; ++i)
                own.push_back(id_of(later[i]));
            (*children_)[q].items.push_back(cells_.corners[place]);
            if (q + 1 < top_) descend(q + 1, span_of(own));
        }
        (*children_)[q].close();
    }

    // Nearly always the later corners are so few that those of each cell are the bits of a word.
    bool make_sets(Span<const Index> mentions) {
        few_.clear();
        numbered_.clear();
        for (Index i = 0; i < mentions.size(); ++i)
            for (const Index* place = &cells_.places[mentions[i] + 1]; *place != none; ++place) {
                if (few_.size() == Few::most) return false;
                numbered_.push_back(make_item(few_.number_of(*place), i));
            }
        Word bits[Few::most];
        for (Index i = 0; i < few_.size(); ++i) {
            Index rank = 0;
            for (Index j = 0; j < few_.size(); ++j) rank += few_[j] < few_[i];
            bits[i] = bit(rank);
            by_rank_[rank] = cells_.corners[few_[i]];
        }
        sets_.resize(std::max(sets_.size(), mentions.size() * (top_ + 1)));
        std::fill_n(sets_.data(), mentions.size(), 0);
        for (const Item item : numbered_) sets_[id_of(item)] |= bits[key_of(item)];
        return true;
    }

    // The sets of the children go after these.
    void descend_by_sets(std::size_t q, Word* sets, std::size_t count) {
        Lists<Corner>& own = (*children_)[q];
        Word all = 0;
        for (std::size_t i = 0; i < count; ++i) all |= sets[i];
        for (; all; all &= all - 1) {
            const unsigned rank = lowest_bit(all);
            own.items.push_back(by_rank_[rank]);
            if (q + 1 == top_) continue;
            std::size_t kept = 0;
            for (std::size_t i = 0; i < count; ++i) {
                sets[count + kept] = sets[i] & (~Word(1) << rank);
                kept += sets[i] >> rank & 1;
            }
            descend_by_sets(q + 1, sets + count, kept);
        }
        own.close();
    }

    const Cells& cells_;
    std::size_t top_;
    Children* children_ = nullptr;
    std::vector<Vec<Item>> later_;
    Few few_;
    Vec<Item> numbered_;
    Vec<Word> sets_;
    Corner by_rank_[Few::most] = {};
    Pace pace_;
};

// `growth` is how many times as long the whole is likely to be as all that has been moved.
template <class T>
void make_room(Vec<T>& items, std::size_t more, double growth) {
    const std::size_t size = items.size() + more;
    if (size > items.capacity())
        items.reserve(std::size_t(double(size) * std::min(8.0, 1.1 * growth)));
}

void move_lists(Lists<Corner>& from, Lists<Corner>& to, double growth) {
    const Index before = to_index(to.items.size() + from.items.size()) - Index(from.items.size());
    make_room(to.items, from.items.size(), growth);
    make_room(to.start, from.size(), growth);
    to.items.insert(to.items.end(), from.items.begin(), from.items.end());
    for (auto at = to.start.insert(to.start.end(), from.start.begin() + 1, from.start.end());
         at < to.start.end(); ++at)
        *at += before;
    from.items.clear();
    from.start.resize(1);
}

}  // namespace

std::vector<Lists<Corner>> list_faces(const Cells& cells, std::size_t top) {
    const Vec<Index>& places = cells.places;
    const std::size_t count = cells.corners.size();
    const auto stars = Lists<Index>::gather(count, [&](auto put) {
        for (Index at = 0, end = to_index(places.size()); at + 1 < end; ++at)
            if (places[at] != none && places[at + 1] != none) put(places[at], at);
    });

    // A wave of short tasks at a time, so that their lists are small and are used again.
    constexpr std::size_t length = 256;
    const int workers = workers_for(20 * places.size());
    PerWorker<FaceLister> listers(workers);
    std::vector<Children> parts(workers > 1 ? 16 * std::size_t(workers) : 1, Children(top));
    Children children(top);
    for (std::size_t done = 0; done < count;) {
        const std::size_t end = std::min(count, done + length * parts.size());
        parallel_for(parts.size(), workers, [&](std::size_t task, int worker) {
            const std::size_t first = done + task * length;
            for (std::size_t i = first; i < std::min(end, first + length); ++i)
                if (shift_of(cells.corners[i]) == 0)
                    listers.get(worker, cells, top).add(stars[i], parts[task]);
        });
        for (Children& part : parts) {
            done = std::min(end, done + length);
            for (std::size_t q = 0; q < top; ++q)
                move_lists(part[q], children[q], double(count) / double(done));
        }
    }
    return children;
}

}  // namespace cuppers::cech
