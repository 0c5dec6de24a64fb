// The arcs of one round, as one direction sees them.
#pragma once

#include <algorithm>

#include "graph.hpp"

namespace bnp {

// An arc in one direction: `value` becomes `max(ready, value + use)`, provided that it is at most `limit`.
struct Step {
    double cost;
    Value use, ready, limit;
    int arc, from, to;
    Word shared = 0;  // see `TaskMemory`

    Value after(Value value) const { return std::max(ready, value + use); }
};

// What it takes to see that a step brings nothing into a level. It is small, as each level looks at all of them.
struct IncomingStep {
    double cost;
    int step, from;
    std::int16_t first_level, last_level;  // into which the step can lead
    std::int16_t lag;                      // it leads so many levels up, or one more, unless it waits
};

// The forward or the backward star of a round.
struct Star {
    Direction direction;
    int root, goal;
    std::vector<int> first;  // of the steps that leave each vertex
    std::vector<Step> steps;
    std::vector<int> first_incoming{};  // the same steps, by the vertex that they enter
    std::vector<IncomingStep> incoming{};
    Ragged short_steps{};  // by the vertex that they leave: those that can stay within a level
};

}  // namespace bnp
