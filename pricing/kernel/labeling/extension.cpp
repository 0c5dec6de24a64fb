// The parts of `Search` that make the candidates of a bucket.
#include "search.hpp"

namespace bnp {

// The first loops here and in `pull_along` drop most of what they see, at random. So they have no branches.
void Search::pull(int vertex) {
    const int level = next_level;
    const Value lowest = base(vertex);
    if (graph_.level(lowest) > level || lowest > graph_.closes(star.direction, vertex, 0)) return;
    if (vertex == star.goal && !reaches_goal_) return;
    const double hopeless = bounds_ ? threshold_ - bounds_->least(vertex, lowest) + kTie : kInfinity;
    const double most = std::min({grid_.highest(vertex), hopeless, std::numeric_limits<double>::max()});

    const int begin = star.first_incoming[vertex], end = star.first_incoming[vertex + 1];
    if (count(incoming_) < end - begin) incoming_.resize(end - begin);
    int size = 0;
    for (int i = begin; i < end; ++i) {
        const IncomingStep& in = star.incoming[i];
        const double* cheapest = &cheapest_[at(in.from, std::max(level - in.lag, 0) - 1)];
        const bool is_cheap = std::min(cheapest[0], cheapest[graph_.vertices]) + in.cost <= most;
        incoming_[size] = in.step;
        size += (level == in.first_level) | ((level > in.first_level) & (level <= in.last_level) & is_cheap);
    }
    meter_.effort += (end - begin) / 8 + size;
    for (int i = 0; i < size; ++i) pull_along(incoming_[i], most);
    meter_.poll();
}

void Search::pull_along(int s, double most) {
    const Step& step = star.steps[s];
    const Value floor = graph_.floor_of(next_level), lowest = base(step.to);
    const bool waits = step.ready >= floor;  // then all that is early enough ends up in this level
    const Value earliest = waits ? 0 : floor - step.use;
    const Value latest = std::min(step.limit, graph_.floor_of(next_level + 1) - 1 - step.use);
    const Store& store = stores[step.from];
    const double* cells = grid_.cells(step.to);
    const bool grid_decides = grid_.is_decisive(), has_other = rules.resources.amounts() > 0;
    const auto [word, bit] = rules.forbidding(step);
    const Value other_use = has_other ? rules.resources.least_use(step.arc, 0) : 0;
    const Value other_most = has_other ? rules.resources.most_at(star.direction, step.to, 0) : 0;

    for (int level = last_level(latest); level >= (waits ? kRootLevel : graph_.level(earliest)); --level) {
        most = std::min(most, grid_.highest(step.to));
        if (least_[at(step.from, level)] + step.cost > most) break;
        if (cheapest_[at(step.from, level)] + step.cost > most) continue;
        if (const int first = profile_of_.empty() ? kNone : profile_of_[at(step.from, level)]; first != kNone) {
            meter_.effort += 1;
            if (!grid_.lets_any(step.to, &profiles_[first], step.cost, other_use)) continue;
        }
        const int begin = first_in(step.from, level), end = kept_[at(step.from, level)];
        if (count(picked_) < end - begin) picked_.resize(end - begin);
        int size = 0;
        for (int l = begin; l < end; ++l) {
            const Label& label = store.labels[l];
            const Word* state = store.state(l);
            const Value other = has_other ? Value(state[rules.resource_at]) + other_use : 0;
            const double cost = label.cost + step.cost;
            const double bound = cells[grid_.cell(step.after(label.value) - lowest, other)];
            picked_[size] = l;
            size += (label.value >= earliest) & (label.value <= latest) & (other <= other_most) & !(state[word] & bit) &
                    (cost <= most) & ((cost <= bound) | !grid_decides);
        }
        meter_.effort += (end - begin) / 4;
        for (int i = 0; i < size; ++i) {
            const Label& label = store.labels[picked_[i]];
            const Label extension{label.cost + step.cost, step.after(label.value), picked_[i], s};
            by_bucket_ ? offer(extension) : defer(extension, 0);
        }
    }
}

// Extends a vertex's labels from `begin` on, as far as they stay in their level.
void Search::push(int vertex, int begin) {
    const Store& store = stores[vertex];
    const Value next = graph_.floor_of(next_level + 1);
    if (begin == store.size()) return;
    for (const auto s : star.short_steps[vertex]) {
        const Step& step = star.steps[s];
        if (step.ready >= next || (step.to == star.goal && !reaches_goal_)) continue;
        if (store.labels[begin].cost + step.cost > grid_.highest(step.to)) continue;  // the first is the cheapest
        for (int l = begin; l < store.size(); ++l) {
            const Label& label = store.labels[l];
            const Label extension{label.cost + step.cost, step.after(label.value), l, static_cast<int>(s)};
            if (label.value > step.limit || extension.value >= next) continue;
            const Word* state = store.state(l);
            const int cell = cell_of(step, extension.value, state);
            if (!grid_.stops(step.to, cell, extension.cost, state + rules.resource_at, step.arc))
                defer(extension, by_bucket_ ? step.to : 0);
        }
        meter_.effort += (store.size() - begin + 1) / 2;
    }
    meter_.effort += count(star.short_steps[vertex]) / 4;
    meter_.poll();
}

void Search::defer(const Label& extension, int queue) {
    if ((options_.completion_bounds || chain_) && is_hopeless(extension)) return;  // spares the heap
    pushed_[queue].push_back(extension);
    meter_.bytes += std::int64_t{sizeof(Label)};
    if (by_bucket_)
        ++waiting_;
    else
        std::ranges::push_heap(pushed_[queue], comes_later);
}

bool Search::is_hopeless(const Label& extension) const {
    const int vertex = star.steps[extension.step].to;
    return (bounds_ && extension.cost + bounds_->least(vertex, extension.value) >= threshold_) ||
           (chain_ && extension.cost + chain_->least(vertex, extension.value) >= threshold_);
}

int Search::cell_of(const Step& step, Value value, const Word* parent) const {
    const bool has_other = rules.resources.amounts() > 0;
    return grid_.cell(value - base(step.to),
                      has_other ? Value(parent[rules.resource_at]) + rules.resources.least_use(step.arc, 0) : 0);
}

// Makes a candidate of an extension, unless the grid, a completion bound or the rules stop it.
void Search::offer(const Label& extension) {
    const Step& step = star.steps[extension.step];
    const Store& before = stores[step.from];
    const Word* parent = before.state(extension.parent);
    const int cell = cell_of(step, extension.value, parent);
    meter_.effort += 1;
    if (grid_.stops(step.to, cell, extension.cost, parent + rules.resource_at, step.arc)) return;
    if (is_hopeless(extension)) return;
    if (by_joining_ && join(*bounds_, before.labels[extension.parent], parent, step, threshold_, true).label == kNone)
        return;

    const std::size_t first = candidates_.size() * rules.words;
    if (states_.size() < first + rules.words) {
        const std::size_t more = 1 + candidates_.size();
        states_.resize(first + more * rules.words);
        meter_.bytes += std::int64_t(more * (rules.words * sizeof(Word) + sizeof(Candidate) + 2 * sizeof(Ranked)));
        meter_.poll();
    }
    Word* state = &states_[first];
    Candidate candidate{extension, extension.cost, cell};
    Label& label = candidate.label;
    if (!rules.cross(star.direction, step, parent, state, label.cost) || !rules.enter(step.to, state)) return;
    if (has_supplied_ && !survives_crossing(step.to, candidate, state)) return;
    if (candidates_.empty()) mark_unreachable(step.to, by_bucket_ ? base(step.to) : label.value);
    record_in_grid(step.to, label, state);
    rules.pay(step.to, state, label.cost);
    candidates_.push_back(candidate);
    meter_.effort += 1;
}

// The tests of `offer` once more: only now is it known what a user's resource holds, and what it has charged.
bool Search::survives_crossing(int vertex, Candidate& candidate, const Word* state) const {
    const Label& label = candidate.label;
    const Word* held = state + rules.resource_at;
    candidate.entry_cost = label.cost;
    candidate.cell = grid_.cell(label.value - base(vertex), rules.resources.amounts() > 0 ? Value(held[0]) : 0);
    return !grid_.stops(vertex, candidate.cell, label.cost, held, kNone) &&
           !(bounds_ && label.cost + bounds_->least(vertex, label.value) >= threshold_);
}

// A candidate's bound stands even if it is dropped later: what dominates it dominates all that it stops. It has not yet
// paid for its vertex's task, and neither have they.
void Search::record_in_grid(int vertex, const Label& label, const Word* state) {
    const Word* held = state + rules.resource_at;
    if (rules.is_blank(vertex, state, unreachable_.data())) {
        const double cost = label.cost + rules.penalties.owed(state + rules.penalty_at);
        grid_.record(vertex, label.value - base(vertex), held, cost);
    } else if (rules.forbids_last_task_only(state)) {  // two such labels with different last tasks forbid nothing
        const double cost = label.cost + rules.penalties.owed(state + rules.penalty_at);
        const int task = Rules::task_at(state, rules.loop_at);
        LastTask& best = best_last_[vertex];
        if (task != best.task) grid_.record(vertex, graph_.floor_of(1), held, std::max(cost, best.cost));
        if (cost < best.cost) best = {cost, task};
    }
}

}  // namespace bnp
