// Layers are built from the top down: a layer is the distinct simplices among those listed and the
// faces of the layer above. Sorting these mentions finds the repeats and numbers the faces at once.
#include "complex/assemble.hpp"

#include <cmath>
#include <optional>

namespace cuppers {
namespace {

// Every mention of a simplex of `width` vertices: first those listed, then the faces from above.
class Mentions {
  public:
    Mentions(std::size_t width, const Vec<Index>& listed, const Vec<Index>& above)
        : width_(Index(width)),
          listed_(listed),
          above_(above),
          listed_count_(to_index(listed.size() / width)),
          size_(to_index(listed_count_ + above.size())) {}

    Index size() const { return size_; }
    Index listed() const { return listed_count_; }

    // The vertices of one mention: a row, less the one at `skipped`.
    struct Simplex {
        const Index* row;
        Index skipped;
        Index operator[](std::size_t k) const { return row[k + (k >= skipped)]; }
    };
    Simplex operator[](Index mention) const {
        if (mention < listed_count_) return {&listed_[std::size_t(mention) * width_], width_};
        const Index slot = mention - listed_count_, skipped = slot % (width_ + 1);
        return {&above_[slot - skipped], skipped};
    }

  private:
    Index width_;
    const Vec<Index>&listed_, &above_;
    Index listed_count_, size_;
};

// Sorts mentions that agree before vertex `from`, and leaves in each key whether it opens a run of
// equal simplices. As many vertices as fit are packed in a key at a time.
class Sorter {
  public:
    Sorter(const Mentions& mentions, std::size_t width, Index vertex_count)
        : mentions_(mentions), width_(width), bits_(std::max(1u, bit_width(vertex_count - 1))) {}

    std::size_t step(std::size_t from) const { return std::min(width_, from + 32 / bits_); }
    Index highest() const { return Index((Word(1) << bits_ * step(0)) - 1); }
    Index key(Index mention, std::size_t from) const {
        const Mentions::Simplex simplex = mentions_[mention];
        Word packed = 0;
        for (std::size_t k = from, to = step(from); k < to; ++k)
            packed = packed << bits_ | simplex[k];
        return Index(packed);
    }

    void refine(Span<Item> items, std::size_t from, Vec<Item>& spare) const {
        for (Item *first = items.first, *last = first; first < items.last; first = last) {
            while (last < items.last && key_of(*last) == key_of(*first)) ++last;
            const Span<Item> run{first, last};
            if (from < width_ && run.size() > 1) {
                for (Item& item : run) item = make_item(key(id_of(item), from), id_of(item));
                sort_items(run, spare);
                refine(run, step(from), spare);
            } else {
                for (Item& item : run) item = make_item(&item == first, id_of(item));
            }
        }
    }

  private:
    const Mentions& mentions_;
    std::size_t width_;
    unsigned bits_;
};

// Fills in layer q and the faces of the layer above. Returns the place of each listed simplex.
Vec<Index> build_layer(Complex& complex, std::size_t q, Index vertex_count, const Listed& listed) {
    const std::size_t width = q + 1;
    const Mentions mentions(width, listed.vertices, complex[q + 1].vertices);
    job().foresee(double(mentions.size()) * (sizeof(Item) + sizeof(Index)));
    const Sorter sorter(mentions, width, vertex_count);
    const Vec<Item> order = order_by_key(
        mentions.size(), sorter.highest(), [&](Index mention) { return sorter.key(mention, 0); },
        [&](Span<Item> items, std::size_t) {
            Vec<Item> spare;
            sorter.refine(items, sorter.step(0), spare);
        });

    std::size_t distinct = 0;
    for (const Item item : order) distinct += key_of(item);
    Layer& layer = complex.layers[q];
    layer.vertices.resize(distinct * width);
    layer.values.resize(distinct);
    Vec<Index> places(mentions.listed()), faces(mentions.size() - mentions.listed());
    Index place = none;
    Pace pace;
    for (const Item item : order) {
        const Index mention = id_of(item);
        if (key_of(item)) {
            const Mentions::Simplex simplex = mentions[mention];
            Index* row = &layer.vertices[++place * width];
            for (std::size_t k = 0; k < width; ++k) row[k] = simplex[k];
        }
        (mention < mentions.listed() ? places[mention] : faces[mention - mentions.listed()]) =
            place;
        pace.step();
    }
    if (q + 1 < complex.layers.size()) complex.layers[q + 1].faces = std::move(faces);
    return places;
}

std::vector<Index> vertices_of(const Complex& complex, std::size_t q, std::size_t simplex) {
    const Index* row = &complex[q].vertices[simplex * (q + 1)];
    return {row, row + q + 1};
}

void give_values(Complex& complex, std::size_t q, const Listed& listed, const Vec<Index>& places,
                 Faces mode) {
    Vec<double>& values = complex.layers[q].values;
    std::fill(values.begin(), values.end(), INFINITY);
    for (std::size_t i = 0; i < places.size(); ++i) {
        double& value = values[places[i]];
        if (mode == Faces::listed && value != INFINITY && value != listed.values[i])
            throw Broken{Broken::two_values,
                         vertices_of(complex, q, places[i]),
                         {},
                         value,
                         listed.values[i]};
        value = std::min(value, listed.values[i]);
    }
    const Layer& above = complex[q + 1];
    Pace pace;
    for (Index simplex = 0; simplex < above.size(); ++simplex, pace.step(q))
        for (std::size_t i = 0; i < q + 2; ++i) {
            const Index face = complex.face(q + 1, simplex, i);
            if (values[face] <= above.values[simplex]) continue;
            if (mode == Faces::listed)
                throw Broken{values[face] == INFINITY ? Broken::missing_face : Broken::late_face,
                             vertices_of(complex, q + 1, simplex), vertices_of(complex, q, face),
                             above.values[simplex], values[face]};
            values[face] = above.values[simplex];
        }
}

Complex close(Index vertex_count, std::vector<Listed> by_dimension, std::optional<Faces> mode) {
    while (!by_dimension.empty() && by_dimension.back().vertices.empty()) by_dimension.pop_back();
    job().begin("listing faces");
    Complex complex;
    complex.layers.resize(by_dimension.size());
    for (std::size_t q = by_dimension.size(); q-- > 0; by_dimension.pop_back()) {
        const Vec<Index> places = build_layer(complex, q, vertex_count, by_dimension[q]);
        if (mode) give_values(complex, q, by_dimension[q], places, *mode);
    }
    return complex;
}

}  // namespace

Complex enumerate(Index vertex_count, std::vector<Listed> by_dimension) {
    return close(vertex_count, std::move(by_dimension), std::nullopt);
}

Complex assemble(Index vertex_count, std::vector<Listed> by_dimension, Faces mode) {
    Complex complex = close(vertex_count, std::move(by_dimension), mode);
    sort_by_value(complex);
    return complex;
}

Complex lower_star(const Vec<double>& vertex_values, std::vector<Listed> by_dimension) {
    Complex complex = enumerate(Index(vertex_values.size()), std::move(by_dimension));
    for (std::size_t q = 0; q < complex.layers.size(); ++q) {
        Layer& layer = complex.layers[q];
        in_stretches(layer.size(), [&](std::size_t first, std::size_t last) {
            for (std::size_t s = first; s < last; ++s) {
                const double value = vertex_values[layer.vertices[s * (q + 1)]];
                layer.values[s] =
                    q ? std::max(value, complex[q - 1].values[layer.faces[s * (q + 1)]]) : value;
            }
        });
    }
    sort_by_value(complex);
    return complex;
}

}  // namespace cuppers
