#include "cech/faces.hpp"

namespace cuppers::cech {
namespace {

// Lists the faces that start at some vertices.
class FaceLister {
  public:
    FaceLister(const Cells& cells, std::size_t top)
        : children(top), cells_(cells), later_(top + 1) {}

    // `mentions` are where the cells hold the vertex.
    void add(Span<const Index> mentions) {
        later_[0].assign(mentions.begin(), mentions.end());
        descend(0, {later_[0].data(), later_[0].data() + later_[0].size()});
    }

    std::vector<Lists<Corner>> children;

  private:
    // The ids are where the cells that hold a q-simplex have its last corner.
    void descend(std::size_t q, Span<const Item> mentions) {
        Vec<Item>& later = later_[q + 1];
        later.clear();
        for (const Item mention : mentions)
            for (Index at = id_of(mention) + 1; cells_.places[at] != none; ++at)
                later.push_back(make_item(cells_.places[at], at));
        std::sort(later.begin(), later.end());
        pace_.step(later.size());
        const Item* const end = later.data() + later.size();
        for (const Item *first = later.data(), *last = first; first < end; first = last) {
            while (last < end && key_of(*last) == key_of(*first)) ++last;
            children[q].items.push_back(cells_.corners[key_of(*first)]);
            if (q + 1 < children.size()) descend(q + 1, {first, last});
        }
        children[q].close();
    }

    const Cells& cells_;
    std::vector<Vec<Item>> later_;
    Pace pace_;
};

void move_lists(Lists<Corner>& from, Lists<Corner>& to) {
    const std::size_t before = to.items.size();
    to.items.insert(to.items.end(), from.items.begin(), from.items.end());
    for (std::size_t i = 1; i < from.start.size(); ++i)
        to.start.push_back(to_index(before + from.start[i]));
    from.items.clear();
    from.start.resize(1);
}

}  // namespace

std::vector<Lists<Corner>> list_faces(const Cells& cells, std::size_t top) {
    const Vec<Index>& places = cells.places;
    const std::size_t count = cells.corners.size();
    const auto stars = Lists<Index>::gather(count, [&](auto put) {
        for (Index at = 0; at + 1 < to_index(places.size()); ++at)
            if (places[at] != none && places[at + 1] != none) put(places[at], at);
    });

    // A wave of short tasks at a time, so that their lists are small and are used again.
    constexpr std::size_t length = 256;
    const int workers = workers_for(20 * places.size());
    std::vector<FaceLister> listers(workers > 1 ? 16 * std::size_t(workers) : 1, {cells, top});
    std::vector<Lists<Corner>> children(top);
    for (std::size_t done = 0; done < count;) {
        const std::size_t end = std::min(count, done + length * listers.size());
        parallel_for(listers.size(), workers, [&](std::size_t task, int) {
            const std::size_t first = done + task * length;
            for (std::size_t i = first; i < std::min(end, first + length); ++i)
                if (shift_of(cells.corners[i]) == 0) listers[task].add(stars[i]);
        });
        for (FaceLister& lister : listers)
            for (std::size_t q = 0; q < top; ++q) move_lists(lister.children[q], children[q]);
        done = end;
    }
    return children;
}

}  // namespace cuppers::cech
