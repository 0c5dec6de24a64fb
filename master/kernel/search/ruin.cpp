#include <algorithm>

#include "moves.hpp"

namespace bnp {

std::vector<int>& Ruin::operator()(SearchState& state, int seed) {
    Plan& plan = state.plan;
    removed_.clear(), gaps.clear();
    const auto near = state.problem.neighbours(seed);
    const auto nth = [&](int i) { return i == 0 ? seed : near[i - 1].task; };
    if (state.problem.has_prizes || plan.score().missing > 0) {
        const int looked_at = std::min(count(near), state.random.below(3 * kMostRecalled));
        for (int i = 0; i <= looked_at && count(removed_) < kMostRecalled; ++i)
            if (!plan.is_served(nth(i))) removed_.push_back(nth(i));
    }
    const double longest = std::min(kLongestString, double(state.problem.tasks) / std::max(1, plan.used()));
    int strings = 1 + static_cast<int>(state.random.uniform() * (4 * kMeanRemoved / (1 + longest) - 1));
    if (const int r = plan[seed].route; r != kNone && state.random.one_in(kWholeRouteOneIn))
        if (plan.route(r).size <= kLongestWholeRoute || state.problem.has_prizes)
            remove(plan, plan[plan.start(r)].next, plan.route(r).size);
    for (int i = 0; i <= count(near) && strings > 0; ++i, ++plan.steps) {
        const int r = plan[nth(i)].route;
        if (r == kNone || (plan.is_changed(r) && plan.route(r).size < kLongRoute)) continue;
        remove_string(state, nth(i), longest);
        --strings;
    }
    return removed_;
}

// Half the strings have a part in their middle left in.
void Ruin::remove_string(SearchState& state, int task, double longest) {
    Plan& plan = state.plan;
    Random& random = state.random;
    const int size = plan.route(plan[task].route).size;
    const int length = std::min(size, 1 + static_cast<int>(random.uniform() * std::min<double>(size, longest)));
    const bool is_split = length > 1 && length < size && random.one_in(2);
    const int kept = is_split ? 1 + random.below(std::min(kMostKept, size - length)) : 0;
    int first = task, last = task;
    for (int span = 1, before = random.below(length + kept); span < length + kept; ++span, --before) {
        const bool goes_back = plan.is_task(plan[first].prev) && (before > 0 || !plan.is_task(plan[last].next));
        goes_back ? first = plan[first].prev : last = plan[last].next;
    }
    const int head = is_split ? 1 + random.below(length - 1) : length;
    for (int i = head + 1; i < length; ++i) last = plan[last].prev;
    remove(plan, first, head);
    if (is_split) remove(plan, last, length - head);
}

void Ruin::remove(Plan& plan, int first, int length) {
    gaps.push_back(plan[first].prev);
    for (int task = first; length-- > 0; task = plan[task].next) removed_.push_back(task);
    plan.remove(first, removed_.back());
}

}  // namespace bnp
