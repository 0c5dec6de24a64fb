// A longest duration, for a path that may leave at any time (Tilk and Irnich 2017). Time is the main resource.
//
// The state is the least duration so far, and its lead: how long before the horizon the path must leave. Two halves
// join if their durations add up to at most the limit, and the latest departure of the one is at most the limit before
// the earliest return of the other.
#pragma once

#include "resource.hpp"

namespace bnp {

class Duration {
  public:
    static constexpr bool kIsSymmetric = true;

    Duration(const Graph& graph, Scope)
        : graph_(graph), longest_(graph.longest_duration.value_or(0)), horizon_(graph.horizon[0]) {}

    int size() const { return graph_.longest_duration ? 2 : 0; }

    void start(Direction direction, Word* state) const {
        state[kLength] = 0;
        state[kLead] = horizon_ - graph_.closes(direction, graph_.root(direction), 0);
    }

    bool extend(Direction direction, const Step& step, Word* state, double&) const {
        const Value busy = Value(state[kLength]) + step.use, lead = Value(state[kLead]);
        state[kLength] = std::max(busy, graph_.opens(direction, step.to, 0) - (horizon_ - lead));
        state[kLead] = std::max(lead, horizon_ - (graph_.closes(direction, step.to, 0) - busy));
        return Value(state[kLength]) <= longest_;
    }

    bool dominates(const Word* state, const Word* other) const {
        return state[kLength] <= other[kLength] && state[kLead] <= other[kLead];
    }

    bool joins(Direction, int, const Word* state, const Word* other, double&) const {
        return Value(state[kLength] + other[kLength]) <= longest_ &&
               Value(state[kLead] + other[kLead]) <= horizon_ + longest_;
    }

    std::vector<Amount> amounts() const {
        return {{.limit = longest_, .grows_with = 0}, {.limit = horizon_ + longest_}};
    }

  private:
    static constexpr int kLength = 0, kLead = 1;

    const Graph& graph_;
    Value longest_, horizon_;
};

}  // namespace bnp
