// The two searches for violated cuts that are too slow in Python.
#pragma once

#include "rules/penalties.hpp"

namespace bnp {

// A rank-1 cut, and by how much it is violated.
struct ViolatedSubset {
    std::vector<int> tasks, numerators;
    int denominator;
    double violation;
};

// Rank-1 cuts on up to `most_rows` tasks that the routes, taken `values` times, violate; the most violated first.
// All cuts on one and three tasks are tried, and those on four and five by local search.
std::vector<ViolatedSubset> separate_rank1(int tasks, const Ragged& routes, const std::vector<double>& values,
                                           int most_rows, double least_violation, int most);

// The pairs of successive tasks that a subset must remember so that no route loses any of its coefficient.
Ints least_memory(int tasks, const Ragged& routes, const Subset& subset);

// An edge in the support of a solution.
struct Edge {
    int one, other;
    double flow;
    Value demand;
};

// Vertex sets without vertex 0, whose border carries less flow than twice the vehicles that are needed for the demand
// of the edges that touch them. A loop gives a vertex a demand of its own.
Ragged separate_capacity(int vertices, const std::vector<Edge>& edges, Value capacity, double least_violation,
                         int most);

}  // namespace bnp
