#include <algorithm>
#include <map>
#include <numeric>

#include "separation.hpp"

namespace bnp {

namespace {

// The multipliers of a cut.
struct Pattern {
    std::vector<int> numerators;
    int denominator;
};

// The multipliers that no others beat (Pecin, Pessoa, Poggi, Uchoa and Santos 2017).
const std::vector<Pattern> kPatterns = {{{2, 1, 1, 1}, 3},    {{1, 1, 1, 1, 1}, 2}, {{1, 1, 1, 1, 1}, 3},
                                        {{2, 2, 1, 1, 1}, 4}, {{3, 1, 1, 1, 1}, 4}, {{3, 2, 2, 1, 1}, 5},
                                        {{2, 2, 2, 1, 1}, 3}, {{3, 3, 2, 2, 1}, 4}};
constexpr int kSeedsPerTask = 3;  // triples from which the local search starts
constexpr int kMostTurns = 20;    // about four for each row

// By a constant, since a division takes longer than all else in the loops below.
int quotient(int sum, int denominator) {
    const auto whole = static_cast<unsigned>(sum);
    return int(denominator == 2 ? whole / 2 : denominator == 3 ? whole / 3 : denominator == 4 ? whole / 4 : whole / 5);
}

// Keeps each route's weight in the subset at hand, so that to add or drop a task is quick.
class Separator {
  public:
    Separator(int tasks, const Ragged& routes, const std::vector<double>& values, double least_violation)
        : values_(values),
          least_violation_(least_violation),
          visits_(tasks),
          members_(routes.size()),
          sums_(routes.size(), 0),
          remainders_(routes.size(), 0),
          paying_(routes.size()),
          gains_(tasks) {
        for (int r = 0; r < routes.size(); ++r) {
            std::map<int, int> times;
            for (const auto task : routes[r]) ++times[static_cast<int>(task)];
            for (const auto& [task, n] : times) visits_[task].push_back({r, n}), members_[r].push_back({task, n});
        }
    }

    void try_singles() {
        for (int task = 0; task < count(visits_); ++task) {
            ViolatedSubset cut{{task}, {1}, 2, 0};
            cut.violation = shift(task, 1, 2);
            shift(task, -1, 2);
            offer(cut);
        }
    }

    // Returns the best triples around each task, violated or not.
    std::vector<std::vector<int>> try_triples() {
        const int tasks = count(visits_);
        std::vector<std::vector<ViolatedSubset>> best(tasks);
        for (int i = 0; i < tasks; ++i) {
            std::vector<char> together(tasks, false);
            for (const Count visit : visits_[i])
                for (const Count member : members_[visit.index]) together[member.index] = true;
            const double first = shift(i, 1, 2);
            for (int j = i + 1; j < tasks; ++j) {
                if (!together[j]) continue;
                const double pair = first + shift(j, 1, 2);
                find_gains(1, 2);
                ViolatedSubset top{{}, {1, 1, 1}, 2, -1};
                for (int k = 0; k < tasks; ++k) {
                    const double violation = pair + gains_[k] - 1;
                    if (k == i || k == j) continue;
                    if (violation > top.violation) top.tasks = {i, j, k}, top.violation = violation;
                    if (violation >= least_violation_) offer({{i, j, k}, {1, 1, 1}, 2, violation});
                }
                if (!top.tasks.empty()) best[i].push_back(top), best[j].push_back(top);
                shift(j, -1, 2);
            }
            shift(i, -1, 2);
        }
        std::vector<std::vector<int>> seeds;
        for (auto& around : best) {
            std::ranges::stable_sort(around, std::greater{}, &ViolatedSubset::violation);
            for (int s = 0; s < std::min(kSeedsPerTask, count(around)); ++s) {
                seeds.push_back(around[s].tasks);
                std::rotate(seeds.back().begin(), seeds.back().begin() + seeds.size() % 3, seeds.back().end());
            }
        }
        return seeds;
    }

    // Fills the seed up greedily, then replaces one task at a time by the best other.
    void improve(std::vector<int> chosen, const Pattern& pattern) {
        const auto& [numerators, denominator] = pattern;
        const int size = count(numerators);
        if (size > count(visits_)) return;
        double total = 0;
        for (int i = 0; i < count(chosen); ++i) total += shift(chosen[i], numerators[i], denominator);
        chosen.resize(size, kNone);
        // The gains are estimates where routes have cycles, so the search could go round for ever.
        for (int turn = 3, unchanged = 0; unchanged < size - 1 && turn < kMostTurns; ++turn) {
            const int i = turn % size;
            const int old = std::exchange(chosen[i], kNone);
            if (old != kNone) total += shift(old, -numerators[i], denominator);
            find_gains(numerators[i], denominator);
            for (const int task : chosen)
                if (task != kNone) gains_[task] = -1;
            const int top = best_task();
            chosen[i] = old != kNone && gains_[old] > gains_[top] - 1e-6 ? old : top;
            unchanged = chosen[i] == old ? unchanged + 1 : 0;
            total += shift(chosen[i], numerators[i], denominator);
        }
        for (int i = 0; i < size; ++i) shift(chosen[i], -numerators[i], denominator);
        offer(
            {chosen, numerators, denominator, total - std::reduce(numerators.begin(), numerators.end()) / denominator});
    }

    std::vector<ViolatedSubset> best(int most) const {
        std::vector<ViolatedSubset> cuts;
        for (const auto& [tasks, cut] : found_) cuts.push_back(cut);
        std::ranges::stable_sort(cuts, std::greater{}, &ViolatedSubset::violation);
        cuts.resize(std::min(most, count(cuts)));
        return cuts;
    }

  private:
    struct Count {
        int index, times;
    };

    // Adds a task's weight to the routes' sums, and returns the change of the cut's left side.
    double shift(int task, int numerator, int denominator) {
        double change = 0;
        for (const auto [route, times] : visits_[task]) {
            const int before = quotient(sums_[route], denominator);
            const int after = quotient(sums_[route] += numerator * times, denominator);
            remainders_[route] = sums_[route] - after * denominator;
            change += values_[route] * (after - before);
        }
        return change;
    }

    // What `shift` would return for each task. Second visits count only where a first one would pay.
    void find_gains(int numerator, int denominator) {
        std::ranges::fill(gains_, 0);
        int size = 0;
        for (int route = 0; route < count(sums_); ++route)
            paying_[size] = route, size += remainders_[route] + numerator >= denominator;
        for (const int route : std::span(paying_).first(size)) {
            const double value = values_[route];
            for (const Count member : members_[route]) gains_[member.index] += value;
        }
    }

    int best_task() const {
        double most = -kInfinity;
#pragma omp simd reduction(max : most)
        for (int task = 0; task < count(gains_); ++task) most = std::max(most, gains_[task]);
        return static_cast<int>(std::ranges::find(gains_, most) - gains_.begin());
    }

    void offer(const ViolatedSubset& cut) {
        if (cut.violation < least_violation_) return;
        std::vector<int> key = cut.tasks;
        std::ranges::sort(key);
        const auto [known, is_new] = found_.emplace(key, cut);
        if (known->second.violation < cut.violation) known->second = cut;
    }

    const std::vector<double>& values_;
    const double least_violation_;
    std::vector<std::vector<Count>> visits_, members_;
    std::vector<int> sums_, remainders_, paying_;
    std::vector<double> gains_;
    std::map<std::vector<int>, ViolatedSubset> found_;
};

}  // namespace

std::vector<ViolatedSubset> separate_rank1(int tasks, const Ragged& routes, const std::vector<double>& values,
                                           int most_rows, double least_violation, int most) {
    Separator separator(tasks, routes, values, least_violation);
    separator.try_singles();
    for (const auto& seed : separator.try_triples())
        for (const Pattern& pattern : kPatterns)
            if (count(pattern.numerators) <= most_rows) separator.improve(seed, pattern);
    return separator.best(most);
}

// For each route, a shortest-path recursion over its visits to the subset picks the stretches to remember.
Ints least_memory(int tasks, const Ragged& routes, const Subset& subset) {
    std::vector<int> weight(tasks, 0);
    std::vector<char> kept(std::size_t(tasks) * tasks, false);
    Ints memory;
    const auto keep = [&](std::int64_t one, std::int64_t other) {
        for (const auto pair : {one * tasks + other, other * tasks + one})
            if (!std::exchange(kept[pair], true)) memory.push_back(pair);
    };
    for (int i = 0; i < count(subset.tasks); ++i) {
        weight[subset.tasks[i]] = subset.numerators[i];
        for (int j = 0; j < i; ++j) keep(subset.tasks[i], subset.tasks[j]);
    }
    for (const auto pair : subset.memory) keep(pair / tasks, pair % tasks);

    struct Plan {
        int coefficient, new_pairs, stretch_begin;
    };
    std::vector<int> positions, missing;  // of each visit; the pairs before it that are not kept yet
    std::vector<Plan> plans;              // the best for the first so many visits
    for (int r = 0; r < routes.size(); ++r) {
        const auto route = routes[r];
        int total = 0;
        for (const auto task : route) total += weight[task];
        if (total < subset.denominator) continue;
        positions.clear(), missing.clear();
        for (int i = 0, pairs = 0; i < count(route); ++i) {
            if (i > 0) pairs += !kept[route[i - 1] * tasks + route[i]];
            if (weight[route[i]]) positions.push_back(i), missing.push_back(pairs);
        }
        plans.assign(1, {0, 0, kNone});
        for (int last = 0; last < count(positions); ++last) {
            Plan best{-1, 0, kNone};
            for (int first = last, sum = 0; first >= 0; --first) {
                sum += weight[route[positions[first]]];
                const Plan plan{plans[first].coefficient + sum / subset.denominator,
                                plans[first].new_pairs + missing[last] - missing[first], first};
                if (std::pair(plan.coefficient, -plan.new_pairs) > std::pair(best.coefficient, -best.new_pairs))
                    best = plan;
            }
            plans.push_back(best);
        }
        for (int end = count(positions); end > 0; end = plans[end].stretch_begin)
            for (int i = positions[plans[end].stretch_begin]; i < positions[end - 1]; ++i) keep(route[i], route[i + 1]);
    }
    std::ranges::sort(memory);
    return memory;
}

}  // namespace bnp
