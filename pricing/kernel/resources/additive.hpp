// The graph's own resources after the main one, such as loads: each arc adds its use, within each vertex's window.
#pragma once

#include "resource.hpp"

namespace bnp {

class Additive {
  public:
    static constexpr bool kIsSymmetric = true;

    Additive(const Graph& graph, Scope scope) : graph_(graph), size_(std::min(scope.heeded, graph.resources) - 1) {}

    int size() const { return size_; }

    void start(Direction direction, Word* state) const {
        for (int r = 0; r < size_; ++r) state[r] = graph_.opens(direction, graph_.root(direction), r + 1);
    }

    bool extend(Direction direction, const Step& step, Word* state, double&) const {
        for (int r = 0; r < size_; ++r) {
            state[r] =
                std::max(graph_.opens(direction, step.to, r + 1), Value(state[r]) + graph_.uses(step.arc, r + 1));
            if (Value(state[r]) > graph_.closes(direction, step.to, r + 1)) return false;
        }
        return true;
    }

    bool dominates(const Word* state, const Word* other) const {
        return std::equal(state, state + size_, other, std::less_equal());
    }

    bool joins(Direction, int, const Word* state, const Word* other, double&) const {
        for (int r = 0; r < size_; ++r)
            if (Value(state[r] + other[r]) > graph_.horizon[r + 1]) return false;
        return true;
    }

    std::vector<Amount> amounts() const {
        std::vector<Amount> all;
        for (int r = 1; r <= size_; ++r) all.push_back({.limit = graph_.horizon[r], .grows_with = r, .capped_by = r});
        return all;
    }

  private:
    const Graph& graph_;
    int size_;
};

}  // namespace bnp
