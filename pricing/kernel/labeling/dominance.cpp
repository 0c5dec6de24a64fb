// The parts of `Search` that compare labels.
#include "search.hpp"

namespace bnp {

// A better label may remember tasks that are out of reach anyway.
void Search::mark_unreachable(int vertex, Value value) {
    for (int w = 0; w < rules.memory.words(); ++w) {
        unreachable_[w] = 0;
        for (Word bits = options_.strong_dominance ? stores[vertex].remembered[w] : 0; bits; bits &= bits - 1) {
            const int bit = std::countr_zero(bits), task = rules.memory.task_of(vertex, w * 64 + bit);
            if (task != kNone && graph_.unreachable(star.direction, vertex, value, task))
                unreachable_[w] |= Word{1} << bit;
        }
    }
}

// Calls `covers(state, slack)` on each label that is as good as the given one in all but its last tasks, until that
// returns true. The slack is how much more that label could cost and still be as good.
template <class Covers>
bool Search::find_better(int vertex, double cost, Value value, const Word* state, int oldest, Covers covers) {
    const Store& store = stores[vertex];
    for (int w = 0; w < rules.memory.words(); ++w) forbidden_[w] = state[w] | unreachable_[w];
    probe_ = quantizer_.at_most(cost + kTie, value, state, ~rules.memory.digest(forbidden_.data()));
    for (Word& word : forbidden_) word = ~word;
    if (rules.penalties.words()) {
        probe_.pending = rules.penalties.pending(state + rules.penalty_at);
        probe_.pending_unit = rules.penalties.pending_unit();
    }

    return store.find(filter_, probe_, true, oldest, store.size(), meter_.effort, [&](int l) {
        const Word* held = store.state(l);
        double slack = cost + kTie - store.labels[l].cost;
        if (slack < 0 || store.labels[l].value > value || !rules.dominates_in_resources(held, state)) return false;
        for (int w = 0; w < rules.memory.words(); ++w)
            if (held[w] & forbidden_[w]) return false;
        slack = rules.penalties.after_handicap(held + rules.penalty_at, state + rules.penalty_at, slack);
        return slack >= 0 && covers(held, slack);
    });
}

bool Search::dominated(int vertex, double cost, Value value, const Word* state, int oldest) {
    if (rules.loop_length + rules.second_length == 0)
        return find_better(vertex, cost, value, state, oldest, [](const Word*, double) { return true; });
    holes_.reset(vertex, value, state);
    return find_better(vertex, cost, value, state, oldest, [&](const Word* better, double) {
        meter_.effort += 4 * rules.loop_length;
        return holes_.covered_after(better);
    });
}

bool Search::is_dominated(int vertex, double cost, Value value, const Word* state) {
    mark_unreachable(vertex, value);
    return dominated(vertex, cost, value, state, 0);
}

double Search::dominating_cost(int vertex, double cost, Value value, const Word* state) {
    std::vector<std::pair<double, const Word*>> group;
    mark_unreachable(vertex, value);
    find_better(vertex, cost, value, state, 0, [&](const Word* better, double slack) {
        group.emplace_back(cost + kTie - slack, better);
        return false;
    });
    std::ranges::sort(group);
    holes_.reset(vertex, value, state);
    for (const auto& [better_cost, better] : group)
        if (holes_.covered_after(better)) return std::min(cost, better_cost);
    return cost;
}

}  // namespace bnp
