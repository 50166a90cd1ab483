// The faces of a triangulation, as a Skeleton takes them.
//
// In a periodic one, a simplex stands for all its copies. Corners are ordered by vertex and then by
// shift, which is the same order in every copy. The copy taken is the one that starts in the cell.
#pragma once

#include "cech/skeleton.hpp"

namespace cuppers::cech {

// Simplices of which every face is wanted.
struct Cells {
    Vec<Corner> corners;  // ascending
    Vec<Index> places;    // those of each cell among the corners, ascending, and then `none`
};

// For each dimension below `top`, the last corners of the children of each simplex. Every vertex
// is among the corners with the shift 0.
std::vector<Lists<Corner>> list_faces(const Cells& cells, std::size_t top);

}  // namespace cuppers::cech
