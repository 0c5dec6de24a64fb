// The labeling loop: one direction, one level of the main resource after the other.
//
// An extension waits as a candidate until its level comes up. It then meets the labels kept so far, and is kept for
// good or dropped. Labels never reach the goal: the last arc of a path is always a join.
#pragma once

#include <optional>

#include "hole_set.hpp"
#include "round.hpp"
#include "store.hpp"

namespace bnp {

class Search;

// A search, read from the other direction. In a symmetric round it is the reader itself, seen in the mirror.
struct Opposite {
    const Search* search;
    bool mirrored;

    int vertex(int own) const;
    // No completion from a label with this value costs less.
    double least(int own_vertex, Value value) const;
};

struct Match {
    double cost;  // of the whole path
    int label;    // on the opposite side, or `kNone`
};

class Search {
  public:
    Search(const Round& round, const Rules& rules, Direction direction, Meter& meter);

    const Rules& rules;
    const Star& star;
    std::vector<Store> stores;
    int next_level = 0;  // all labels below it are final

    // Labels from this level on are not wanted.
    void stop_at(int level) { ceiling_ = std::min(ceiling_, level); }
    // Drops the labels that cannot end below `threshold`; with `by_joining`, those that no opposite label completes.
    void prune(Opposite opposite, double threshold, bool by_joining);
    void keep_labels_at_goal() { reaches_goal_ = true; }

    void advance();
    void run();
    // Lifts the ceiling and runs to the end.
    void resume();

    double least(int vertex, Value most) const {
        return least_[std::size_t(vertex) * graph_.levels + std::min(graph_.level(most), next_level - 1)];
    }

    // The cheapest completion below `threshold` (with `any`, the first found) of a label that takes `step`.
    Match join(Opposite opposite, const Label& label, const Word* state, const Step& step, double threshold, bool any);

    // The least cost at which the labels at `vertex` dominate one with this value and state, if at most `cost`.
    double dominating_cost(int vertex, double cost, Value value, const Word* state);
    bool is_dominated(int vertex, double cost, Value value, const Word* state);

    // The arcs from a label back to the root.
    std::vector<int> trace(int vertex, int label) const;

  private:
    struct Wall {  // a label so plain that it dominates every later one that costs as much
        double cost = kInfinity;
        int label = kNone;
    };
    struct LastTask {
        double cost = kInfinity;
        int task = kNone;
    };
    struct Ranked {
        double cost;
        int candidate;
    };

    void settle_by_bucket(std::vector<Label>& waiting);
    void settle_by_dijkstra(std::vector<Label>& waiting);
    void settle(int vertex, std::span<Label> candidates);
    void raise_wall(int vertex, double cost, const Word* state);
    bool make_state(Label& candidate, Word* state);
    bool is_behind_wall(const Step& step, double cost, const Word* parent_state) const;
    void extend(int vertex, int begin, int end, int lowest_level);
    void mark_unreachable(int vertex, Value value);
    template <class Covers>
    bool find_better(int vertex, double cost, Value value, const Word* state, Covers covers);
    bool dominated(int vertex, double cost, Value value, const Word* state);
    void close_level();

    const Graph& graph_;
    const Options& options_;
    Meter& meter_;
    Filter filter_;
    RunningHoleSet holes_;
    int ceiling_;
    bool reaches_goal_ = false, by_joining_ = false, started_ = false;
    std::optional<Opposite> bounds_;
    double threshold_ = kInfinity;

    std::vector<std::vector<Label>> waiting_;  // by level
    std::vector<double> least_, cheapest_;     // by vertex and level, that level included; by vertex
    std::vector<int> kept_;                    // by vertex and level, how many labels
    std::vector<Wall> walls_, next_walls_;     // of the finished levels; of the current one too

    std::vector<LastTask> best_last_;

    std::vector<Label> grouped_;
    std::vector<Ranked> ranked_;
    std::vector<Word> states_, crossing_, unreachable_, forbidden_;
    Pending pending_{};
    double pending_total_ = 0;
};

inline int Opposite::vertex(int own) const { return mirrored ? search->rules.graph.vertex_mirror[own] : own; }

inline double Opposite::least(int own_vertex, Value value) const {
    return search->least(vertex(own_vertex), search->rules.graph.horizon[0] - value);
}

}  // namespace bnp
