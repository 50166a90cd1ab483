#include "cech/skeleton.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cuppers::cech {
namespace {

// Whether three short edges go round a periodic box, and so bound no triangle.
bool winds(const Points& cloud, Index a, Index b, Index c) {
    for (std::size_t axis = 0; axis < cloud.period.size(); ++axis) {
        const double x = cloud[a][axis];
        const double y = cloud.image(cloud[b][axis], x, axis);
        if (2 * std::abs(y - cloud.image(cloud[c][axis], x, axis)) > cloud.period[axis])
            return true;
    }
    return false;
}

}  // namespace

Skeleton::Skeleton(const Points& cloud, double threshold)
    : cloud_(cloud), threshold_(threshold), layers_(1) {
    layers_[0].vertices.resize(cloud.size);
    std::iota(layers_[0].vertices.begin(), layers_[0].vertices.end(), Index(0));
    layers_[0].values.assign(cloud.size, 0);
}

Complex Skeleton::release() && {
    job().begin("sorting simplices");
    squares_ = Vec<Square>();
    first_child_.clear();
    if (top_size() == 0) layers_.pop_back();
    Complex complex{std::move(layers_), nullptr};
    sort_by_value(complex);
    return complex;
}

void Skeleton::open_layer() {
    layers_.emplace_back();
    first_child_.emplace_back(1, 0);
    vertices_.resize(top() + 1);
    faces_.resize(top() + 1);
    circumsphere_ = Circumsphere(top());
}

Index Skeleton::child(std::size_t q, Index parent, Index vertex) const {
    Index first = first_child_[q][parent], count = first_child_[q][parent + 1] - first;
    if (count == 0) return none;
    while (count > 1) {
        const Index half = count / 2;
        first += last_vertex(q + 1, first + half) <= vertex ? half : 0;
        count -= half;
    }
    return last_vertex(q + 1, first) == vertex ? first : none;
}

bool Skeleton::offer(Index parent, Index vertex) {
    const std::size_t q = top();
    const Layer& below = layers_[q - 1];
    std::copy_n(&below.vertices[parent * q], q, vertices_.begin());
    vertices_[q] = vertex;
    faces_[q] = parent;
    pace_.step(q == 1 ? cloud_.dimension : q * q);

    double value = below.values[parent];
    if (q == 1) {
        const Square square = squared_distance(cloud_, parent, vertex);
        faces_[0] = vertex;
        if ((value = edge_radius(square)) > threshold_) return false;
        squares_.push_back(square);
    } else {
        for (std::size_t i = 0; i < q; ++i) {
            if ((faces_[i] = child(q - 2, below.faces[parent * q + i], vertex)) == none)
                return false;
            value = std::max(value, below.values[faces_[i]]);
        }
        if (q == 2 && winds(cloud_, vertices_[0], vertices_[1], vertex)) return false;
        for (std::size_t i = 1; i <= q; ++i)
            for (std::size_t j = 0; j < i; ++j)
                circumsphere_.edge(i, j) =
                    squares_[q == 2 ? faces_[3 - i - j] : child(0, vertices_[j], vertices_[i])];
        if ((value = std::max(value, circumsphere_.radius_if_central())) > threshold_) return false;
    }
    Layer& layer = layers_[q];
    layer.vertices.insert(layer.vertices.end(), vertices_.begin(), vertices_.end());
    layer.faces.insert(layer.faces.end(), faces_.begin(), faces_.end());
    layer.values.push_back(value);
    return true;
}

}  // namespace cuppers::cech
