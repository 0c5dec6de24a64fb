#include "partial_paths.hpp"

namespace bnp {

PartialPaths::PartialPaths(const Round& round, Halves& halves, Direction direction, double threshold,
                           const Preference& preference, const ArcBounds& bounds, int levels, std::int64_t most)
    : resources(round.graph, {round.graph.resources, round.rules.resource_weight}),
      resource_at(round.rules.words),
      tasks_at(resource_at + resources.size()),
      words(tasks_at + (preference.is_given() ? words_for(round.graph.tasks) : 0)),
      graph_(round.graph),
      rules_(round.rules),
      search_(halves.side(direction)),
      opposite_(halves.facing(direction)),
      meter_(halves.meter()),
      threshold_(threshold),
      preference_(preference),
      most_(most),
      steps_(graph_.vertices),
      by_level_(levels) {
    list_steps(bounds);
    const Star& star = search_.star;
    std::vector<Word> state(words, 0);
    rules_.start(star.direction, state.data());
    resources.start(star.direction, state.data() + resource_at);
    all.push_back({search_.stores[star.root].labels[0], {}, star.root});
    states_ = state;
    extend(0, state.data());
    for (auto& level : by_level_)
        while (!level.empty()) {
            std::vector<int> wave = std::exchange(level, {});
            std::ranges::stable_sort(wave, {}, [&](int p) { return all[p].vertex; });
            for (const int p : wave)
                if (!all[p].dominated) extend(p, state.data());
        }
}

void PartialPaths::list_steps(const ArcBounds& bounds) {
    const Star& star = search_.star;
    for (int s = 0; s < count(star.steps); ++s) {
        const Step& step = star.steps[s];
        if (bounds.bounds[step.arc] == kInfinity) continue;
        const Value* window = &bounds.windows[2 * std::size_t(step.arc)];
        const Value latest = star.direction == kForward ? window[1] : graph_.horizon[0] - window[0] - step.use;
        steps_[step.from].push_back({s, std::min(latest, step.limit)});
    }
}

void PartialPaths::extend(int p, Word* state) {
    const Partial from = all[p];
    each_step(from, [&](int s, const Step& step) {
        Partial to{{from.label.cost + step.cost, step.after(from.label.value), p, s}, from.summary, step.to};
        if (step.to == search_.star.goal || graph_.level(to.label.value) >= count(by_level_)) return;
        std::copy_n(this->state(p), words, state);
        meter_.effort += 1;
        if (!cross(step, state, to.summary) || !record(graph_.vertex_task[step.to], state, to.summary)) return;
        if (is_dominated(to, state) ||
            search_.join(opposite_, from.label, state, step, threshold_, true).label == kNone)
            return;
        if (rules_.take(search_.star.direction, step, state, to.label.cost)) add(to, state);
    });
}

bool PartialPaths::cross(const Step& step, Word* state, Summary& summary) const {
    if (!resources.extend(search_.star.direction, step, state + resource_at, summary.cost)) return false;
    if (!preference_.is_given()) return true;
    summary = summary + Summary{preference_.costs[step.arc], static_cast<Word>(preference_.signatures[step.arc])};
    return std::ranges::all_of(graph_.inner_tasks[step.arc],
                               [&](auto task) { return record(int(task), state, summary); });
}

bool PartialPaths::record(int task, Word* state, Summary& summary) const {
    if (task == kNone || !preference_.is_given()) return true;
    if (has_bit(state + tasks_at, task)) return false;
    set_bit(state + tasks_at, task);
    summary.hash += mix(~Word(task));
    return true;
}

bool PartialPaths::dominates(const Partial& one, const Word* one_state, const Partial& other,
                             const Word* other_state) const {
    return one.vertex == other.vertex && one.summary.dominates(other.summary) && one.label.value <= other.label.value &&
           resources.dominates(one_state + resource_at, other_state + resource_at) &&
           std::equal(one_state + tasks_at, one_state + words, other_state + tasks_at);
}

bool PartialPaths::is_dominated(const Partial& partial, const Word* state) const {
    if (!preference_.is_given()) return false;
    meter_.effort += 2;
    for (int p = chains_.first(partial.key()); p != kNone; p = all[p].next)
        if (dominates(all[p], this->state(p), partial, state)) return true;
    return false;
}

void PartialPaths::add(const Partial& partial, const Word* state) {
    if (count(all) >= most_) throw Stop::effort_limit;
    for (int p = chains_.first(partial.key()); p != kNone; p = all[p].next)
        all[p].dominated |= dominates(partial, state, all[p], this->state(p));
    by_level_[graph_.level(partial.label.value)].push_back(count(all));
    all.push_back(partial);
    states_.insert(states_.end(), state, state + words);
    if (preference_.is_given()) chains_.link_last(all);
    meter_.effort += 6;
    meter_.bytes += static_cast<std::int64_t>(sizeof(Partial) + (words + 2) * sizeof(Word));
}

void PartialPaths::trace(int partial, bool mirrored, Ints& arcs) const {
    for (const Label* at = &all[partial].label; at->step != kNone; at = &all[at->parent].label) {
        const int arc = search_.star.steps[at->step].arc;
        arcs.push_back(mirrored ? graph_.mirror[arc] : arc);
    }
}

}  // namespace bnp
