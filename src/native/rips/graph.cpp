#include "rips/graph.hpp"

#include <cfloat>
#include <memory>
#include <numeric>

#include "rips/cloud.hpp"
#include "rips/early_stop.hpp"
#include "rips/near_pairs.hpp"
#include "support/dice.hpp"

namespace cuppers {
namespace {

// While all pairs are sorted, an id holds both ends of one.
constexpr int bits_per_end = 16;
constexpr Index most_dense_vertices = 1 << bits_per_end;
Index id_of_pair(Index u, Index v) { return u << bits_per_end | v; }
Edge pair_of_id(Index id) { return {id >> bits_per_end, id % most_dense_vertices}; }

// What an edge of a list costs, from its link to its centre.
constexpr double bytes_per_link = 56;

// Whether to scan it as a dense graph. Its sets then take at most 13 bytes for each edge.
bool worth_sets(double vertices, double edges) {
    return vertices <= 256 || edges * 100 > vertices * vertices;
}

// About how many pairs are within the threshold, from a fixed sample of them.
template <class Distance>
double estimate_edges(Index n, double threshold, Distance distance) {
    const double pairs = double(n) * (n - 1) / 2;
    if (n <= 256) return pairs;
    const std::size_t samples = std::max<std::size_t>(1024, n);
    std::size_t near = 0;
    Dice dice;
    Pace pace;
    for (std::size_t i = 0; i < samples; ++i, pace.step(16)) {
        const auto u = Index(dice.below(n)), v = Index(dice.below(n));
        near += u != v && distance(std::min(u, v), std::max(u, v)) <= threshold;
    }
    return pairs * double(near) / double(samples);
}

bool worth_all_pairs(Index n, double edges) {
    const double pairs = double(n) * (n - 1) / 2;
    const bool all = n <= most_dense_vertices && edges * 8 >= pairs;
    job().foresee(all ? 4 * pairs + 3 * edges : bytes_per_link * edges);
    return all;
}

// The first member of a lune is tried first as its centre. So vertices with far more neighbours
// than most come first. The rest are scrambled, since rows often follow a path, and the first of a
// lune would then lie at its rim.
void rank_hubs(Graph& graph) {
    const Index n = graph.vertex_count;
    if (n <= 64) {  // where any order is quick
        graph.hubs.resize(n);
        return std::iota(graph.hubs.begin(), graph.hubs.end(), Index(0));
    }
    Vec<Index> degrees(n, 0);
    const std::size_t early = graph.edges.size() / 4, stride = 1 + early / (64 * std::size_t(n));
    for (std::size_t rank = 0; rank < early; rank += stride) {
        ++degrees[graph.edge(Index(rank)).u];
        ++degrees[graph.edge(Index(rank)).v];
    }
    const std::size_t many = 4 * early / stride / n + 8;  // twice the mean
    constexpr Index keys = 1 << 16;                       // for the hubs, and again for the rest
    const auto key = [&](Index v) {
        if (degrees[v] > many) return keys - 1 - std::min(degrees[v], keys - 1);
        return keys + scramble(v) / keys;
    };
    for (const Item item : order_by_key(n, 2 * keys - 1, key)) graph.hubs.push_back(id_of(item));
}

// The first row of each task, such that the tasks have equal shares of the triangle.
Vec<Index> split_rows(Index n) {
    const std::size_t pairs = std::size_t(n) * (n - 1) / 2;
    const std::size_t share = std::max<std::size_t>(50000, pairs / 1024);
    Vec<Index> first{0};
    for (std::size_t u = 0, taken = 0; u + 1 < n; ++u) {
        taken += n - 1 - u;
        if (taken < share && u + 2 < n) continue;
        first.push_back(Index(u + 1));
        taken = 0;
    }
    return first;
}

// Writes each pair's key, in condensed order, or `none` beyond `high`. Returns the least key at
// which one vertex is adjacent to all. row(u, buffer) points to the distances from u to u + 1, u +
// 2, …
template <class Row>
Index write_keys(Vec<Index>& all_keys, Index n, const Vec<Index>& tasks, Scale scale, double high,
                 Row row) {
    const int workers = workers_for(all_keys.size());
    struct Worker {
        explicit Worker(Index size) : farthest(size, 0), buffer(size + Cloud::block) {}
        Vec<Index> farthest;
        Vec<double> buffer;
    };
    PerWorker<Worker> kept(workers);
    parallel_for(tasks.size() - 1, workers, [&](std::size_t task, int worker) {
        Worker& mine = kept.get(worker, n);
        for (Index u = tasks[task]; u < tasks[task + 1]; ++u)
            accelerated([&, scale, high] {
                const double* CUPPERS_RESTRICT lengths = row(u, mine.buffer.data());
                Index* CUPPERS_RESTRICT keys = &all_keys[condensed(n, u, u + 1)];
                Index* CUPPERS_RESTRICT farthest = &mine.farthest[u + 1];
                Index most = mine.farthest[u];
                for (std::size_t i = 0, count = n - 1 - u; i < count; ++i) {
                    const double length = lengths[i];
                    const Index key = scale(length < high ? length : high);
                    keys[i] = key | (length <= high ? 0 : none);
                    farthest[i] = std::max(farthest[i], keys[i]);
                    most = std::max(most, keys[i]);
                }
                mine.farthest[u] = most;
            });
    });
    Vec<Index> farthest(n, 0);
    kept.for_each([&](const Worker& worker) {
        for (Index v = 0; v < n; ++v) farthest[v] = std::max(farthest[v], worker.farthest[v]);
    });
    return *std::min_element(farthest.begin(), farthest.end());
}

// Calls put(key, id) for each pair of row u whose key is at most `highest`, and makes the others'
// `none`. It has no branch, which could not be predicted.
template <class Put>
void list_row(Index* keys, Index n, Index u, Index highest, Vec<Index>& kept, Put put) {
    Index count = 0;
    for (Index i = 0; i < n - 1 - u; ++i) {
        const Index is_beyond = keys[i] > highest;
        kept[count] = i;
        count += 1 - is_beyond;
        keys[i] |= 0 - is_beyond;
    }
    for (Index k = 0; k < count; ++k) put(keys[kept[k]], id_of_pair(u, u + 1 + kept[k]));
}

// Sets the graph's edges and its triangle of ranks. That takes the storage of the keys, each of
// which has been read by the time that any rank is known.
template <class Distance>
void rank_pairs(Graph& graph, Vec<Index> keys, const Vec<Index>& tasks, Index highest,
                Distance distance) {
    job().begin("sorting edges", 0.1);
    const Index n = graph.vertex_count;
    const auto list = [&](std::size_t task, auto put) {
        Vec<Index> kept(n);
        for (Index u = tasks[task]; u < tasks[task + 1]; ++u)
            list_row(&keys[condensed(n, u, u + 1)], n, u, highest, kept, put);
    };
    Vec<Index>& ranks = keys;
    const auto finish = [&](Span<Item> sorted, std::size_t rank) {
        settle_ties(sorted, [&](Index id) { return distance(pair_of_id(id).u, pair_of_id(id).v); });
        for (Item& item : sorted) {
            const Edge edge = pair_of_id(id_of(item));
            ranks[condensed(n, edge.u, edge.v)] = Index(rank++);
            item = make_item(edge.u, edge.v);
        }
    };
    graph.edges = sort_keys(tasks.size() - 1, keys.size(), highest, list, finish);
    graph.triangle = std::move(ranks);
}

// The graph of the pairs whose distances lie in [low, high]; none lies below.
template <class Row, class Distance>
Graph all_pairs(Vec<double> vertex_values, double low, double high, Reach reach, Row row,
                Distance distance) {
    Graph graph;
    const Index n = graph.vertex_count = Index(vertex_values.size());
    graph.vertex_values = std::move(vertex_values);
    graph.length = [distance](Index, Edge edge) { return distance(edge.u, edge.v); };
    const Scale scale(low, high, [&](Index sample) {
        const Index u = (n - 1) * sample / Scale::samples;
        return n < 2 ? high : distance(u, u + 1 + scramble(sample) % (n - 1 - u));
    });
    const Vec<Index> tasks = split_rows(n);
    Vec<Index> keys(std::size_t(n) * (n - 1) / 2);
    const Index cone = write_keys(keys, n, tasks, scale, high, row);
    const Index highest = reach.beyond_cone ? scale.highest : std::min(cone, scale.highest);
    const Index stop = early_stop(keys, n, scale(std::clamp(reach.last_death, low, high)), highest);
    graph.stops_early = stop < highest;
    rank_pairs(graph, std::move(keys), tasks, stop, distance);
    rank_hubs(graph);
    return graph;
}

// The greatest distance from the point nearest the mean, which the enclosing radius cannot exceed.
double reach_of_middle(const Cloud& cloud) {
    Vec<double> mean(cloud.dimension(), 0.0);
    for (Index i = 0; i < cloud.size(); ++i)
        for (std::size_t k = 0; k < mean.size(); ++k)
            mean[k] += cloud.coordinate(i, k) / cloud.size();
    Index middle = 0;
    double nearest = INFINITY, farthest = 0;
    for (Index i = 0; i < cloud.size(); ++i) {
        double sum = 0;
        for (std::size_t k = 0; k < mean.size(); ++k)
            sum += (cloud.coordinate(i, k) - mean[k]) * (cloud.coordinate(i, k) - mean[k]);
        if (sum >= nearest) continue;
        nearest = sum;
        middle = i;
    }
    for (Index i = 0; i < cloud.size(); ++i)
        farthest = std::max(farthest, cloud.distance(middle, i));
    return farthest;
}

// In so many dimensions no tree helps, and a distance is too dear to be measured twice.
bool worth_storing(const Points& points) {
    return points.period.empty() && points.dimension > 128 && points.size <= 16 * points.dimension;
}

// Adds the squares between two blocks of a cloud to their sums, which are in condensed order.
void add_squares(const Cloud& cloud, std::size_t one, std::size_t other, double* sums) {
    double squares[Cloud::block][Cloud::block] = {};
    const auto for_each_pair = [&](auto visit) {
        for (Index i = 0; i < Cloud::block; ++i)
            for (Index j = 0; j < Cloud::block; ++j) {
                const std::size_t u = one * Cloud::block + i, v = other * Cloud::block + j;
                if (u < v && v < cloud.size())
                    visit(squares[i][j], sums[condensed(cloud.size(), u, v)]);
            }
    };
    for_each_pair([](double& here, double& there) { here = there; });
    accelerated([&] { cloud.squares_between(one, other, squares); });
    for_each_pair([](double& here, double& there) { there = here; });
}

// It takes some hundreds of coordinates at a time, so that the points are never copied whole.
Graph graph_of_stored(const Points& points, Reach reach) {
    const Index n = points.size;
    const auto distances = std::make_shared<Vec<double>>(std::size_t(n) * (n - 1) / 2, 0.0);
    const std::size_t stretch = std::max<std::size_t>(448, n / 2);
    for (std::size_t first = 0; first < points.dimension; first += stretch) {
        const Cloud cloud(points, {}, first, std::min(stretch, points.dimension - first));
        job().begin("measuring distances", 0.8 * double(cloud.dimension()) /
                                               (double(points.dimension) - 0.8 * double(first)));
        const int workers = workers_for(distances->size() * cloud.dimension());
        parallel_for(cloud.blocks(), workers, [&](std::size_t one, int) {
            for (std::size_t other = one; other < cloud.blocks(); ++other) {
                add_squares(cloud, one, other, distances->data());
                job().poll();
            }
        });
    }
    for (double& square : *distances) square = std::sqrt(square);
    const Vec<double> zeros(n, 0.0);
    Graph graph = graph_of(Distances{span_of(zeros), distances->data()}, reach);
    graph.length = [distances, length = graph.length](Index rank, Edge edge) {  // to keep them
        return length(rank, edge);
    };
    return graph;
}

// `links` ascend by u and then by v.
Graph graph_of_links(Vec<double> vertex_values, Vec<Link> links) {
    job().begin("sorting edges", 0.1);
    Graph graph;
    const Index n = graph.vertex_count = to_index(vertex_values.size());
    graph.vertex_values = std::move(vertex_values);
    graph.edges = order_by_value(links.size(), [&](Index id) { return links[id].length; });
    Vec<Index> ranks(links.size());
    const auto lengths = std::make_shared<Vec<double>>(links.size());
    in_stretches(links.size(), [&](std::size_t first, std::size_t last) {
        for (std::size_t rank = first; rank < last; ++rank) {
            const Index id = id_of(graph.edges[rank]);
            ranks[id] = Index(rank);
            (*lengths)[rank] = links[id].length;
            graph.edges[rank] = make_item(links[id].u, links[id].v);
        }
    });
    graph.length = [lengths](Index rank, Edge) { return (*lengths)[rank]; };

    const bool dense = worth_sets(n, double(links.size()));
    if (dense) rank_hubs(graph);
    if (dense && n <= 2048) {
        graph.triangle.assign(std::size_t(n) * (n - 1) / 2, none);
        for (std::size_t id = 0; id < links.size(); ++id)
            graph.triangle[condensed(n, links[id].u, links[id].v)] = ranks[id];
    } else {
        graph.neighbours = Lists<Neighbour>::gather(n, [&](auto put) {
            for (std::size_t id = 0; id < links.size(); ++id) {
                put(links[id].u, Neighbour{links[id].v, ranks[id]});
                put(links[id].v, Neighbour{links[id].u, ranks[id]});
            }
        });
    }
    return graph;
}

// A vertex beyond the threshold never arrives.
Vec<double> values_within(Span<const double> values, double threshold) {
    Vec<double> kept(values.begin(), values.end());
    for (double& value : kept) value = value <= threshold ? value : INFINITY;
    return kept;
}

}  // namespace

Graph graph_of(const SparseDistances& matrix, Reach reach) {
    const auto is_within = [&](double length) { return length <= reach.threshold; };
    Vec<Link> links;
    links.reserve(
        std::size_t(std::count_if(matrix.lengths.begin(), matrix.lengths.end(), is_within)));
    Pace pace;
    for (std::size_t i = 0; i < matrix.lengths.size(); ++i, pace.step())
        if (is_within(matrix.lengths[i]))
            links.push_back({matrix.ends[2 * i], matrix.ends[2 * i + 1], matrix.lengths[i]});
    return graph_of_links(values_within(matrix.vertex_values, reach.threshold), std::move(links));
}

Graph graph_of(const Points& points, Reach reach) {
    const Index count = points.size;
    if (worth_storing(points)) return graph_of_stored(points, reach);
    job().begin("measuring distances", std::min(0.9, 0.05 + double(points.dimension) / 1000));
    const auto cloud = std::make_shared<const Cloud>(points);
    const auto distance = [cloud](Index u, Index v) { return cloud->distance(u, v); };
    const double high =
        std::min(reach.threshold, reach_of_middle(*cloud) * (reach.beyond_cone ? 2.001 : 1));
    if (!worth_all_pairs(count, estimate_edges(count, high, distance))) {
        NearPairs near = near_pairs(points, high);
        Graph graph = graph_of_links(Vec<double>(count, 0.0), std::move(near.links));
        graph.rows = std::move(near.rows);
        return graph;
    }
    const auto row = [&](Index u, double* buffer) {
        for (std::size_t block = (u + 1) / Cloud::block; block < cloud->blocks(); ++block)
            cloud->squares(u, block, buffer + block * Cloud::block);
        for (std::size_t v = u + 1; v < count; ++v) buffer[v] = std::sqrt(buffer[v]);
        if (points.dimension > 64) job().poll();
        return buffer + u + 1;
    };
    return all_pairs(Vec<double>(count, 0.0), 0, high, reach, row, distance);
}

Graph graph_of(const Distances& matrix, Reach reach) {
    job().begin("reading distances", 0.05);
    Vec<double> vertex_values = values_within(matrix.vertex_values, reach.threshold);
    const double* const distances = matrix.lengths;
    const Index n = to_index(vertex_values.size());
    const auto distance = [=](Index u, Index v) { return distances[condensed(n, u, v)]; };
    Pace pace;
    if (!worth_all_pairs(n, estimate_edges(n, reach.threshold, distance))) {
        Vec<Link> links;
        for (Index u = 0; u < n; ++u, pace.step(n, u, n))
            for (Index v = u + 1; v < n; ++v)
                if (distance(u, v) <= reach.threshold) links.push_back({u, v, distance(u, v)});
        return graph_of_links(std::move(vertex_values), std::move(links));
    }
    // No edge arrives before its vertices.
    const double low =
        std::min(reach.threshold, *std::min_element(vertex_values.begin(), vertex_values.end()));
    double high = low;
    for (Index u = 0; u < n; ++u, pace.step(n, u, n))
        for (Index v = u + 1; v < n; ++v)
            if (distance(u, v) > high && distance(u, v) <= reach.threshold) high = distance(u, v);
    const auto row = [=](Index u, double*) { return distances + condensed(n, u, u + 1); };
    return all_pairs(std::move(vertex_values), low, high, reach, row, distance);
}

}  // namespace cuppers
