// Builds a complex from lists of simplices, and finds what is wrong with the lists.
#pragma once

#include <vector>

#include "complex/complex.hpp"

namespace cuppers {

// Simplices of one dimension, in any order and perhaps repeated. The vertices of each ascend.
struct Listed {
    Vec<Index> vertices;
    Vec<double> values;
};

enum class Faces {
    listed,   // every face is listed, no later than its cofaces, and repeats agree
    implied,  // a simplex takes the earliest value given to it or to any coface
};

// Why lists are not a filtration.
struct Broken {
    enum Kind { missing_face, late_face, two_values } kind;
    std::vector<Index> simplex, face;
    double value, other_value;
};

// The closure of the simplices, each layer in lexicographic order. The values are left to the
// caller, who then calls sort_by_value.
Complex enumerate(Index vertex_count, std::vector<Listed> by_dimension);

// The sorted complex. Throws Broken.
Complex assemble(Index vertex_count, std::vector<Listed> by_dimension, Faces mode);

// The sorted closure of the simplices, each at the greatest value of its vertices.
Complex lower_star(const Vec<double>& vertex_values, std::vector<Listed> by_dimension);

}  // namespace cuppers
