// Flows in the undirected support of a solution on streets.
#pragma once

#include <algorithm>

#include "separation.hpp"

namespace bnp {

constexpr double kNoFlow = 1e-7;

// Each edge is two arcs, `2 e` from its first end and `2 e + 1` back. An edge's `flow` is its capacity here.
class StreetFlow {
  public:
    StreetFlow(int vertices, const std::vector<Edge>& edges) : edges(edges), out(vertices), via_(vertices) {
        for (int arc = 0; arc < 2 * count(edges); ++arc)
            if (const Edge& edge = edges[arc / 2]; edge.one != edge.other) out[tail(arc)].push_back(arc);
        clear();
    }

    const std::vector<Edge>& edges;
    std::vector<std::vector<int>> out;
    std::vector<double> room;     // left on each arc
    std::vector<char> is_target;  // the caller sets these
    std::vector<int> reached;     // by the last search, nearest first
    double value = 0;
    std::int64_t steps = 0;

    int tail(int arc) const { return arc % 2 ? edges[arc / 2].other : edges[arc / 2].one; }
    int head(int arc) const { return tail(arc ^ 1); }
    bool is_reached(int v) const { return via_[v] != kNone; }

    void clear() {
        room.clear();
        for (const Edge& edge : edges) room.insert(room.end(), 2, edge.flow);
        is_target.assign(out.size(), false);
        value = 0, steps += count(edges);
    }

    // Pushes from the source to the targets. If the value stays below the limit, `reached` is the source's least side.
    bool cuts_below(int source, double limit) {
        while (value < limit) {
            const int target = search(source);
            if (target == kNone) return true;
            double amount = kInfinity;
            for (int v = target; v != source; v = tail(via_[v])) amount = std::min(amount, room[via_[v]]);
            for (int v = target; v != source; v = tail(via_[v])) room[via_[v]] -= amount, room[via_[v] ^ 1] += amount;
            value += amount;
        }
        return false;
    }

    std::vector<int> unreached() const {
        std::vector<int> rest;
        for (int v = 0; v < count(out); ++v)
            if (!is_reached(v)) rest.push_back(v);
        return rest;
    }

  private:
    int search(int source) {
        std::ranges::fill(via_, kNone);
        reached.assign(1, source), via_[source] = 0;
        for (int i = 0; i < count(reached); ++i) {
            steps += 1 + count(out[reached[i]]);
            for (const int arc : out[reached[i]])
                if (const int v = head(arc); room[arc] > kNoFlow && !is_reached(v)) {
                    via_[v] = arc;
                    if (is_target[v]) return v;
                    reached.push_back(v);
                }
        }
        return kNone;
    }

    std::vector<int> via_;
};

}  // namespace bnp
