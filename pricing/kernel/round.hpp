// One pricing round: its costs and rules, and the arcs that each direction may take.
#pragma once

#include "meter.hpp"
#include "rules/rules.hpp"

namespace bnp {

// The switches of `Labeling` in labeling.py.
struct Options {
    bool bidirectional = true, buckets = true, simd = true, symmetry = true, strong_dominance = true;
    bool completion_bounds = false, chain_bounds = true;
    int threads = 1;
    // Heuristics. With either of them, the search proves nothing.
    int nearest = 0;      // only so many cheapest arcs out of and into each vertex
    int bucket_size = 0;  // only so many labels in a bucket
};

// All that the searches of one call share.
class Round {
  public:
    // `windows` has two entries per arc, or none. `endless` are the tasks that stay elementary in any relaxation.
    Round(const Graph& graph, std::span<const double> costs, std::span<const Value> windows, Relaxation relaxation,
          const std::vector<int>& endless, Penalties penalties, Options options, Limits limits);

    const Graph& graph;
    const Options options;
    const Limits limits;
    const Rules rules;
    Relaxation weak;         // for completion bounds
    bool is_weak = false;    // the rules are hardly stronger than that, so completion bounds cannot pay
    bool symmetric = false;  // the backward search would be the forward one's mirror image, and has no star
    std::array<Star, 2> stars;
};

}  // namespace bnp
