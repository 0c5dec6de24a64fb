// What a resource has to know. Labeling, elimination and enumeration ask nothing else of it.
#pragma once

#include <concepts>

#include "step.hpp"

namespace bnp {

// A word of a resource that stays between 0 and `limit`, and in which less is better. The dominance grid and the vector
// filter can then rule out most labels at a glance. It never falls along a path, unless `least_use` says so.
struct Amount {
    Value limit;
    int grows_with = kNone;            // a resource of the graph: each arc adds at least its use of that one
    int capped_by = kNone;             // a resource of the graph: the amount stays within the windows of that one
    const Value* least_use = nullptr;  // in place of `grows_with`: what each arc adds at least
    bool adds_up = true;               // its sum over two halves that join is at most `limit`
};

// What a round asks of the resources.
struct Scope {
    int heeded;          // of the graph's own
    double cost_weight;  // on what they add to a cost
};

// A label holds `size()` words of the resource. Backward labels have their own, for the path from a vertex to the sink.
template <class R>
concept Resource =
    requires(const R resource, Direction direction, const Step& step, Word* state, const Word* other, double& cost) {
        requires std::constructible_from<R, const Graph&, Scope>;
        // 0 where the graph has no such rule. Nothing more is then asked.
        { resource.size() } -> std::same_as<int>;
        // Sets the state at the source, or backwards at the sink.
        resource.start(direction, state);
        // Moves the state along a step, in place; false if that breaks the rule. It may raise the cost.
        { resource.extend(direction, step, state, cost) } -> std::same_as<bool>;
        // Whether all that can follow `other` can follow `state`, at no more cost.
        { resource.dominates(state, other) } -> std::same_as<bool>;
        // Whether a state of this direction and one of the other make a feasible path at a vertex. It may raise the
        // cost. At the sink, the backward one is from `start`, and `extend` into the sink must give the same answer.
        { resource.joins(direction, step.to, state, other, cost) } -> std::same_as<bool>;
        // The fast path: its first words, as far as they are amounts. If all are, `dominates` must ask no more of them.
        { resource.amounts() } -> std::same_as<std::vector<Amount>>;
        // Whether, in a graph that is its own mirror image, a forward state is the backward state of the reversed path.
        { R::kIsSymmetric } -> std::convertible_to<bool>;
    };

}  // namespace bnp
