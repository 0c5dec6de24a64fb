// Searches for violated cuts on the borders of vertex sets in a street map. Each adds the work it did to `effort`.
#pragma once

#include "separation.hpp"

namespace bnp {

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

}  // namespace bnp
