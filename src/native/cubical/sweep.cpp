#include "cubical/sweep.hpp"

namespace cuppers::cubical {

Index Sweep::node_of(Cube cube) {
    const Fate fate = morse_.pairing[cube];
    if (!fate.critical() && !morse_.leads_on(cube, fate, way_)) return none;
    if (end_ < INFINITY && morse_.grid.value(cube) >= end_) return none;
    // Cubes that are next to each other in memory stay so, in runs of eight.
    const Index code = hash_of(Word(cube.axes) << 32 | cube.corner / 8) + cube.corner % 8;
    const auto [node, is_new] = index_.insert(code, to_index(nodes_.size()),
                                              [&](Index i) { return nodes_[i].cube == cube; });
    if (is_new) nodes_.push_back({cube});
    return node;
}

void Sweep::add(Cube cube, Index coefficient) {
    if (const Index i = node_of(cube); i != none)
        nodes_[i].coefficient = morse_.field.plus(nodes_[i].coefficient, coefficient);
    pace_.step();
}

void Sweep::run() {
    links_.items.clear();
    links_.start.resize(1);
    for (Index i = 0; i < nodes_.size(); ++i, pace_.step(8)) {
        const Cube cube = nodes_[i].cube;
        if (const Fate fate = morse_.pairing[cube]; !fate.critical())
            morse_.for_each_next(cube, fate.move(), way_, [&](Cube next, bool negative) {
                const Index j = node_of(next);
                if (j == none) return;
                ++nodes_[j].waiting;
                links_.items.push_back(2 * j + negative);
            });
        links_.close();
    }

    const Field field = morse_.field;
    homotopy.clear();
    critical.clear();
    for (Index i = 0; i < nodes_.size(); ++i)
        if (nodes_[i].waiting == 0) ready_.push_back(i);
    for (; !ready_.empty(); pace_.step(4)) {
        const Index i = ready_.back();
        ready_.pop_back();
        const Node node = nodes_[i];
        for (const Index link : links_[i]) {
            Node& next = nodes_[link / 2];
            next.coefficient =
                field.plus(next.coefficient, field.negated_if(link % 2, node.coefficient));
            if (--next.waiting == 0) ready_.push_back(link / 2);
        }
        if (node.coefficient == 0) continue;
        if (const Fate fate = morse_.pairing[node.cube]; fate.critical())
            critical.push_back({node.cube, node.coefficient});
        else
            homotopy.push_back(
                {morse_.grid.neighbour(node.cube, fate.move()),
                 field.negated_if(fate.move().negative(node.cube.axes), node.coefficient)});
    }
    nodes_.clear();
    index_.clear();
}

const Vec<CubeTerm>& Sweep::complete(Span<const CubeTerm> chain) {
    for (const CubeTerm& term : chain)
        morse_.grid.for_each_neighbour(term.cube, way_, [&](Cube side, bool negative) {
            add(side, morse_.field.negated_if(!negative, term.coefficient));
        });
    run();
    homotopy.insert(homotopy.end(), chain.begin(), chain.end());
    return homotopy;
}

}  // namespace cuppers::cubical
