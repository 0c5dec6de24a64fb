// What a resource has to know. Labeling, elimination and enumeration ask nothing else of it.
#pragma once

#include <concepts>

#include "step.hpp"

namespace bnp {

// A word of a resource that never falls along a path, in which less is better, and whose sum over two halves that join
// is at most `limit`. The dominance grid and the vector filter can then rule out most labels at a glance.
struct Amount {
    Value limit;
    int grows_with = kNone;  // a resource of the graph: each arc adds at least its use of that one
    int capped_by = kNone;   // a resource of the graph: the amount stays within the windows of that one
};

// A label holds `size()` words of the resource. Backward labels have their own, for the path from a vertex to the sink.
template <class R>
concept Resource = requires(const R resource, Direction direction, const Step& step, Word* state, const Word* other) {
    // From the graph, and how many of the graph's own resources the round heeds.
    requires std::constructible_from<R, const Graph&, int>;
    // 0 where the graph has no such rule. Nothing more is then asked.
    { resource.size() } -> std::same_as<int>;
    // Sets the state at the source, or backwards at the sink.
    resource.start(direction, state);
    // Moves the state along a step, in place; false if that breaks the rule.
    { resource.extend(direction, step, state) } -> std::same_as<bool>;
    // Whether all that can follow `other` can follow `state`.
    { resource.dominates(state, other) } -> std::same_as<bool>;
    // Whether a forward and a backward state at one vertex, in either order, make a feasible path. At the sink, the
    // backward one is from `start`, and `extend` into the sink must give the same answer.
    { resource.joins(state, other) } -> std::same_as<bool>;
    // The fast path: its first words, as far as they are amounts. If all are, `dominates` must ask no more of them.
    { resource.amounts() } -> std::same_as<std::vector<Amount>>;
    // Whether, in a graph that is its own mirror image, a forward state is the backward state of the reversed path.
    { R::kIsSymmetric } -> std::convertible_to<bool>;
};

}  // namespace bnp
