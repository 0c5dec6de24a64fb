// The labeling loop: one direction, one level of the main resource after the other.
//
// A bucket is the labels of one vertex in one level. It pulls its candidates from the finished buckets of other
// vertices; only an extension that stays within its level is pushed. The candidates then meet the labels kept so far,
// cheapest first, and are kept for good or dropped. Labels never reach the goal: a path's last arc is always a join.
#pragma once

#include <optional>

#include "chain_bounds.hpp"
#include "dominance_grid.hpp"
#include "round.hpp"
#include "rules/hole_set.hpp"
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

// The result of a join.
struct Match {
    double cost;  // of the whole path
    int label;    // on the opposite side, or `kNone`
};

constexpr int kRootLevel = -1;  // holds the root's label, whatever its value

// The labels of one direction, as far as they have come.
class Search {
  public:
    Search(const Round& round, const Rules& rules, Direction direction, Meter& meter);

    const Rules& rules;
    const Star& star;
    std::vector<Store> stores;
    int next_level = 0;  // all labels below it are final

    // Drops the labels that cannot end below `threshold`; with `by_joining`, those that no opposite label completes.
    void prune(Opposite opposite, double threshold, bool by_joining);
    void prune_chain(double threshold) { chain_.emplace(graph_, star, meter_), threshold_ = threshold; }
    void keep_labels_at_goal() { reaches_goal_ = true; }

    void advance();
    void run_to(int level);
    void run() { run_to(graph_.levels); }

    double least(int vertex, Value most) const { return least_[at(vertex, last_level(most))]; }

    // Calls `visit(label)` on the labels of a finished bucket, unless none of them can end below `threshold` by `step`.
    template <class Visit>
    void each_promising(Opposite opposite, const Step& step, int level, double threshold, Visit visit) const {
        const Value value = step.after(level == kRootLevel ? 0 : graph_.floor_of(level));
        const double cost = cheapest_[at(step.from, level)] + step.cost;
        if (cost == kInfinity || value > graph_.horizon[0]) return;
        const double rest = opposite.least(step.to, value);
        if (!(cost + rest < threshold)) return;
        const int begin = first_in(step.from, level), end = kept_[at(step.from, level)];
        for (int l = begin; l < end; ++l)
            if (stores[step.from].labels[l].cost + step.cost + rest < threshold) visit(l);
        meter_.effort += 1 + (end - begin) / 8;
    }

    // The cheapest completion below `threshold` (with `any`, the first found) of a label that takes `step`.
    Match join(Opposite opposite, const Label& label, const Word* state, const Step& step, double threshold, bool any);

    // The least cost at which the labels at `vertex` dominate one with this value and state, if at most `cost`.
    double dominating_cost(int vertex, double cost, Value value, const Word* state);
    bool is_dominated(int vertex, double cost, Value value, const Word* state);

    // The arcs from a label back to the root.
    std::vector<int> trace(int vertex, int label) const;

  private:
    struct Candidate {
        Label label;
        double entry_cost;  // without the penalties of its last step
        int cell;           // in the dominance grid
    };
    struct LastTask {
        double cost = kInfinity;
        int task = kNone;
    };
    struct Ranked {
        double cost;
        int candidate;
    };

    std::size_t at(int vertex, int level) const { return std::size_t(level + 1) * graph_.vertices + vertex; }
    int first_in(int vertex, int level) const { return level == kRootLevel ? 0 : kept_[at(vertex, level - 1)]; }
    int last_level(Value most) const { return std::min(graph_.level(most), next_level - 1); }
    Value base(int vertex) const {
        return std::max(graph_.floor_of(next_level), graph_.opens(star.direction, vertex, 0));
    }

    // search.cpp
    void settle_by_bucket();
    void settle_by_dijkstra();
    void settle(int vertex);
    void rank_candidates(int vertex);
    void close_level();
    void profile(int vertex);

    // extension.cpp
    void pull(int vertex);
    void pull_along(int step, double most);
    void push(int vertex, int begin);
    void defer(const Label& extension, int queue);
    void offer(const Label& extension);
    bool survives_crossing(int vertex, Candidate& candidate, const Word* state) const;
    bool is_hopeless(const Label& extension) const;
    void record_in_grid(int vertex, const Label& label, const Word* state);
    int cell_of(const Step& step, Value value, const Word* parent) const;

    // dominance.cpp
    void mark_unreachable(int vertex, Value value);
    template <class Covers>
    bool find_better(int vertex, double cost, Value value, const Word* state, int oldest, Covers covers);
    bool dominated(int vertex, double cost, Value value, const Word* state, int oldest);

    const Graph& graph_;
    const Options& options_;
    Meter& meter_;
    const Filter filter_;
    const Quantizer quantizer_;
    const bool by_bucket_, has_supplied_;
    RunningHoleSet holes_;
    DominanceGrid grid_;
    std::vector<LastTask> best_last_;
    bool reaches_goal_ = false, by_joining_ = false;
    std::optional<Opposite> bounds_;
    std::optional<ChainBounds> chain_;
    double threshold_ = kInfinity;

    // By level and vertex: the least cost in the bucket; and up to it, the least cost and the number of labels.
    std::vector<double> cheapest_, least_;
    std::vector<int> kept_;
    // With a second resource, a full bucket has a profile: its least cost in each column of the grid.
    std::vector<int> profile_of_;
    std::vector<double> profiles_;
    std::vector<double> cheapest_now_;  // by vertex, in the current level

    std::vector<std::vector<Label>> pushed_;  // by vertex; in Dijkstra's order, one heap
    std::int64_t waiting_ = 0;

    // The bucket being settled.
    std::vector<Candidate> candidates_;
    std::vector<Word> states_;
    std::vector<Ranked> ranked_, unsorted_;
    std::vector<int> incoming_, picked_, bins_;
    std::vector<Word> crossing_, unreachable_, forbidden_;
    Probe probe_{};  // of the last label tested
};

inline int Opposite::vertex(int own) const { return mirrored ? search->rules.graph.vertex_mirror[own] : own; }

inline double Opposite::least(int own_vertex, Value value) const {
    return search->least(vertex(own_vertex), search->rules.graph.horizon[0] - value);
}

// The order of Dijkstra's heap. A function would reach the heap's algorithms as a pointer, and not be inlined.
inline constexpr auto comes_later = [](const Label& a, const Label& b) {
    if (a.value != b.value) return a.value > b.value;
    if (a.cost != b.cost) return a.cost > b.cost;
    return std::tie(a.step, a.parent) > std::tie(b.step, b.parent);
};

}  // namespace bnp
