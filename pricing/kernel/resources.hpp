// The resources that a label holds beside the main one.
//
// A longest duration adds two (Tilk and Irnich 2017): the least duration so far, and how long before the horizon the
// path must leave. Both only grow. Two halves fit if their durations add up to at most the limit, and the latest
// departure of the one is at most the limit before the earliest return of the other. So in a join all resources add up.
#pragma once

#include <algorithm>

#include "graph.hpp"

namespace bnp {

class Resources {
  public:
    // The graph's resources after the first `heeded` are ignored.
    Resources(const Graph& graph, int heeded)
        : graph_(graph),
          plain_(std::min(heeded, graph.resources) - 1),
          limits_(graph.horizon.begin() + 1, graph.horizon.begin() + 1 + plain_) {
        if (const auto longest = graph.longest_duration)
            limits_.insert(limits_.end(), {*longest, graph.horizon[0] + *longest});
    }

    int size() const { return count(limits_); }
    int plain() const { return plain_; }  // so many are the graph's own, and come first

    Value limit(int r) const { return limits_[r]; }
    Value most_at(Direction direction, int vertex, int r) const {
        return r < plain_ ? graph_.closes(direction, vertex, r + 1) : limits_[r];
    }

    void start(Direction direction, Word* held) const {
        const int root = direction == kForward ? graph_.source : graph_.sink;
        for (int r = 0; r < plain_; ++r) held[r] = graph_.opens(direction, root, r + 1);
        if (size() > plain_) held[plain_] = 0, held[plain_ + 1] = graph_.horizon[0] - graph_.closes(direction, root, 0);
    }

    // Moves along an arc to the vertex `to`; false if a limit is broken.
    bool cross(Direction direction, int arc, int to, Word* held) const {
        for (int r = 0; r < plain_; ++r) {
            held[r] = std::max(graph_.opens(direction, to, r + 1), Value(held[r]) + graph_.uses(arc, r + 1));
            if (Value(held[r]) > graph_.closes(direction, to, r + 1)) return false;
        }
        if (size() == plain_) return true;
        const Value busy = Value(held[plain_]) + graph_.uses(arc, 0), lead = Value(held[plain_ + 1]);
        held[plain_] = std::max(busy, graph_.opens(direction, to, 0) - (graph_.horizon[0] - lead));
        held[plain_ + 1] = std::max(lead, graph_.horizon[0] - (graph_.closes(direction, to, 0) - busy));
        return Value(held[plain_]) <= limits_[plain_];
    }

    // An arc adds at least this much.
    Value least_use(int arc, int r) const {
        return r < plain_ ? graph_.uses(arc, r + 1) : r == plain_ ? graph_.uses(arc, 0) : 0;
    }

    // The most that the other half of a path may hold.
    Value room(const Word* held, int r) const { return limits_[r] - Value(held[r]); }

    bool fit(const Word* one, const Word* other) const {
        for (int r = 0; r < size(); ++r)
            if (Value(other[r]) > room(one, r)) return false;
        return true;
    }

    bool are_at_most(const Word* mine, const Word* theirs) const {
        for (int r = 0; r < size(); ++r)
            if (mine[r] > theirs[r]) return false;
        return true;
    }

  private:
    const Graph& graph_;
    int plain_;
    Ints limits_;  // of the sum over two halves
};

}  // namespace bnp
