// The searches for violated cuts that are too slow in Python. Those with an `effort` add their work to it.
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

// Sets with an odd number of the marked vertices, and less flow than `below` on their border. If there is one, it
// finds one (Padberg and Rao 1982).
Ragged odd_sets(const std::vector<Edge>& edges, std::span<const bool> is_odd, double below, std::int64_t& effort);

// Sets without vertex 0 that hold a marked vertex, with less flow than `below` on their border. It is exact too.
Ragged cut_off_sets(const std::vector<Edge>& edges, std::span<const bool> is_needed, double below,
                    std::int64_t& effort);

// What `heavy_sets` finds.
struct HeavySets {
    Ragged violated;  // the worst first
    Ragged tight;     // not violated, but nearly; the fullest first, for each number of vehicles in turn
};

// Sets without vertex 0 whose border has about as much flow as twice the vehicles that they need, or less. Each of
// the `runs` grows a set from a random vertex, from one minimum cut to the next, as FlowCutter does (Hamann and
// Strasser 2018).
HeavySets heavy_sets(int vertices, const std::vector<Edge>& edges, Value capacity, double least_violation, int runs,
                     Word seed, std::int64_t& effort);

// For the disjoint-path cut of a set: the load that its vehicles have picked up on reaching each vertex from vertex 0.
// Empty if that cut is not violated. Edges with a demand are tasks, and the others are deadheading.
Ints loads_on_the_way(const std::vector<Edge>& edges, Value capacity, std::span<const bool> inside,
                      double least_violation, std::int64_t& effort);

// Vertex sets with their ranks.
using RankedSets = std::vector<std::pair<double, const std::vector<int>*>>;

// The `most` sets of least rank, in that order.
Ragged first_sets(RankedSets& ranked, int most);

}  // namespace bnp
