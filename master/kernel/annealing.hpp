// Ruin and recreate with simulated annealing: slack induction by string removals (Christiaens and Vanden Berghe 2020).
#pragma once

#include "meter.hpp"

namespace bnp {

// Stop 0 is the depot. Task `t` is done at any one of the stops `1 + ways * t` to `ways * (t + 1)`.
struct Stops {
    int tasks, ways;
    std::span<const double> distance;
    std::span<const Value> demand;  // of each task
    Value capacity;
    std::span<const Value> trip, ready, due;  // all empty without time windows
    int fewest_routes, most_routes;
};

// The stops of each route of the best solution found, or no routes. The start may leave tasks out.
Ragged anneal(const Stops& stops, const Ragged& start, std::int64_t iterations, std::uint64_t seed,
              const Limits& limits);

}  // namespace bnp
