#include "search.hpp"

#include <numeric>

namespace bnp {

Search::Search(const Round& round, const Rules& rules, Direction direction, Meter& meter)
    : rules(rules),
      star(round.stars[direction]),
      stores(rules.graph.vertices, Store(rules)),
      graph_(rules.graph),
      options_(round.options),
      meter_(meter),
      filter_(choose_filter(options_.simd).scan),
      holes_(rules, direction, options_.strong_dominance),
      ceiling_(graph_.levels),
      waiting_(graph_.levels),
      least_(std::size_t(graph_.vertices) * graph_.levels, kInfinity),
      cheapest_(graph_.vertices, kInfinity),
      kept_(least_.size(), 0),
      walls_(graph_.vertices),
      next_walls_(graph_.vertices),
      best_last_(graph_.vertices),
      crossing_(rules.words),
      unreachable_(rules.memory_words),
      forbidden_(rules.memory_words) {
    rules.start(direction, crossing_.data());
    stores[star.root].add({0, graph_.opens(direction, star.root, 0), kNone, kNone}, crossing_.data(), pending_);
    cheapest_[star.root] = 0;
}

void Search::prune(Opposite opposite, double threshold, bool by_joining) {
    bounds_ = opposite, threshold_ = threshold, by_joining_ = by_joining;
}

void Search::advance() {
    if (!std::exchange(started_, true)) extend(star.root, 0, 1, 0);
    if (options_.buckets && !graph_.has_free_arcs)
        settle_by_bucket(waiting_[next_level]);
    else
        settle_by_dijkstra(waiting_[next_level]);
    close_level();
}

void Search::run() {
    while (next_level < ceiling_) advance();
}

void Search::resume() {
    ceiling_ = graph_.levels;
    for (auto& waiting : waiting_) {
        meter_.bytes -= count(waiting) * std::int64_t{sizeof(Label)};
        waiting.clear();
    }
    for (int v = 0; v < graph_.vertices; ++v) extend(v, 0, stores[v].size(), next_level);
    run();
}

void Search::close_level() {
    std::vector<Label>().swap(waiting_[next_level]);
    for (int v = 0; v < graph_.vertices; ++v) {
        least_[std::size_t(v) * graph_.levels + next_level] = cheapest_[v];
        kept_[std::size_t(v) * graph_.levels + next_level] = stores[v].size();
    }
    walls_ = next_walls_;
    meter_.effort += graph_.vertices / 4;
    ++next_level;
}

// All the candidates of a vertex at once, while its labels are in the cache. Short arcs lead back into this level.
void Search::settle_by_bucket(std::vector<Label>& waiting) {
    std::vector<int> end;
    while (!waiting.empty()) {
        end.assign(graph_.vertices + 1, 0);
        for (const Label& candidate : waiting) ++end[star.steps[candidate.step].to + 1];
        std::partial_sum(end.begin(), end.end(), end.begin());
        grouped_.resize(waiting.size());
        for (const Label& candidate : waiting) grouped_[end[star.steps[candidate.step].to]++] = candidate;
        waiting.clear();
        for (int v = 0, begin = 0; v < graph_.vertices; begin = end[v++])
            if (end[v] > begin) settle(v, std::span(grouped_).subspan(begin, end[v] - begin));
    }
}

// One candidate at a time, by resource and then by cost. On arcs that use no resource, this is Dijkstra's algorithm.
void Search::settle_by_dijkstra(std::vector<Label>& waiting) {
    const auto later = [](const Label& a, const Label& b) {
        return std::tie(a.value, a.cost, a.step, a.parent) > std::tie(b.value, b.cost, b.step, b.parent);
    };
    std::ranges::make_heap(waiting, later);
    while (!waiting.empty()) {
        std::ranges::pop_heap(waiting, later);
        Label candidate = waiting.back();
        waiting.pop_back();
        const std::size_t heap = waiting.size();
        meter_.effort += 6;
        const int vertex = star.steps[candidate.step].to;
        settle(vertex, {&candidate, 1});
        walls_[vertex] = next_walls_[vertex];  // no later candidate has less of the resource
        for (std::size_t size = heap + 1; size <= waiting.size(); ++size)
            std::push_heap(waiting.begin(), waiting.begin() + static_cast<std::ptrdiff_t>(size), later);
    }
}

void Search::settle(int vertex, std::span<Label> candidates) {
    const std::size_t words = rules.words;
    if (states_.size() < candidates.size() * words) states_.resize(candidates.size() * words);
    ranked_.clear();
    Value earliest = graph_.horizon[0];
    for (int c = 0; c < count(candidates); ++c)
        if (make_state(candidates[c], states_.data() + c * words)) {
            ranked_.push_back({candidates[c].cost, c});
            earliest = std::min(earliest, candidates[c].value);
        }
    meter_.bytes -= count(candidates) * std::int64_t{sizeof(Label)};
    if (ranked_.empty()) return;
    std::ranges::sort(ranked_, [](Ranked a, Ranked b) { return a.cost < b.cost; });
    mark_unreachable(vertex, earliest);

    Store& store = stores[vertex];
    const int begin = store.size();
    const int before = next_level ? kept_[std::size_t(vertex) * graph_.levels + next_level - 1] : 0;
    for (const Ranked ranked : ranked_) {
        if (options_.bucket_size > 0 && store.size() - before >= options_.bucket_size) break;
        const Label& label = candidates[ranked.candidate];
        const Word* state = states_.data() + ranked.candidate * words;
        meter_.effort += 4;
        meter_.poll();
        if (dominated(vertex, label.cost, label.value, state)) continue;
        raise_wall(vertex, label.cost + pending_total_, state);
        cheapest_[vertex] = std::min(cheapest_[vertex], label.cost);
        store.add(label, state, pending_);
        meter_.bytes += store.bytes_per_label();
        ++meter_.labels;
    }
    extend(vertex, begin, store.size(), 0);
}

// Takes note of the label that is about to be added. Its cost includes the penalties that it has begun.
void Search::raise_wall(int vertex, double cost, const Word* state) {
    Wall& wall = next_walls_[vertex];
    if (cost >= wall.cost) return;
    if (rules.is_blank(vertex, state)) {
        wall = {cost, stores[vertex].size()};
    } else if (rules.forbids_last_task_only(state)) {  // two such labels with different last tasks forbid nothing
        LastTask& best = best_last_[vertex];
        const int task = Rules::task_at(state, rules.loop_at);
        if (task != best.task) wall.cost = std::min(wall.cost, std::max(cost, best.cost));
        if (cost < best.cost) best = {cost, task};
    }
}

bool Search::make_state(Label& candidate, Word* state) {
    const Step& step = star.steps[candidate.step];
    const Store& before = stores[step.from];
    const Word* parent = before.state(candidate.parent);
    meter_.effort += 1;
    meter_.poll();
    if (is_behind_wall(step, candidate.cost, parent)) return false;
    if (by_joining_ && join(*bounds_, before.labels[candidate.parent], parent, step, threshold_, true).label == kNone)
        return false;
    for (int w = 0; w < rules.words; ++w) state[w] = parent[w];
    return rules.cross(star.direction, step, state, candidate.cost) && rules.arrive(step.to, state, candidate.cost);
}

bool Search::is_behind_wall(const Step& step, double cost, const Word* parent_state) const {
    const Wall& wall = walls_[step.to];
    if (cost < wall.cost) return false;
    for (int r = 0; r < rules.other_resources; ++r) {
        const int at = rules.resource_at + r;
        if (stores[step.to].state(wall.label)[at] > parent_state[at] + rules.resources.least_use(step.arc, r))
            return false;
    }
    return true;
}

void Search::extend(int vertex, int begin, int end, int lowest_level) {
    if (begin == end) return;
    const Store& store = stores[vertex];
    double cheapest = kInfinity;
    Value earliest = graph_.horizon[0];
    for (int l = begin; l < end; ++l) {
        cheapest = std::min(cheapest, store.labels[l].cost);
        earliest = std::min(earliest, store.labels[l].value);
    }
    std::int64_t pushed = 0;
    for (int s = star.first[vertex]; s < star.first[vertex + 1]; ++s) {
        const Step& step = star.steps[s];
        if (earliest > step.limit || graph_.level(step.after(earliest)) >= ceiling_) continue;
        if (rules.other_resources == 0 && cheapest + step.cost >= walls_[step.to].cost) continue;
        if (step.to == star.goal && !reaches_goal_) continue;
        const int task = graph_.inner_tasks.items.empty() ? graph_.vertex_task[step.to] : kNone;
        for (int l = begin; l < end; ++l) {
            const Label& label = store.labels[l];
            const double cost = label.cost + step.cost;
            const Value value = step.after(label.value);
            const int level = graph_.level(value);
            if (label.value > step.limit || level >= ceiling_ || level < lowest_level) continue;
            if (is_behind_wall(step, cost, store.state(l)) || rules.remembers(store.state(l), task)) continue;
            if (bounds_ && cost + bounds_->least(step.to, value) >= threshold_) continue;
            waiting_[level].push_back({cost, value, l, s});
            ++pushed;
        }
        meter_.effort += (end - begin) / 2;
    }
    meter_.effort += pushed + (star.first[vertex + 1] - star.first[vertex]) / 4;
    meter_.bytes += pushed * std::int64_t{sizeof(Label)};
    meter_.poll();
}

std::vector<int> Search::trace(int vertex, int label) const {
    std::vector<int> arcs;
    for (Label at = stores[vertex].labels[label]; at.step != kNone;) {
        const Step& step = star.steps[at.step];
        arcs.push_back(step.arc);
        at = stores[step.from].labels[at.parent];
    }
    return arcs;
}

Match Search::join(Opposite opposite, const Label& label, const Word* state, const Step& step, double threshold,
                   bool any) {
    Match best{threshold, kNone};
    const Value value = step.after(label.value);
    double cost = label.cost + step.cost;
    if (label.value > step.limit || !(cost + opposite.least(step.to, value) < threshold)) return best;
    Word* crossing = crossing_.data();
    for (int w = 0; w < rules.words; ++w) crossing[w] = state[w];
    meter_.effort += 3;
    if (!rules.cross(star.direction, step, crossing, cost)) return best;

    const Search& other = *opposite.search;
    const int vertex = opposite.vertex(step.to);
    const Store& store = other.stores[vertex];
    const Value most = graph_.horizon[0] - value;
    const Value most_other = rules.other_resources ? rules.resources.room(crossing + rules.resource_at, 0) : 0;
    Probe probe{
        static_cast<float>(threshold - cost + kTie), static_cast<float>(most), static_cast<float>(most_other), 0, {}};
    const int level = std::min(graph_.level(most), other.next_level - 1);
    const int among = other.kept_[std::size_t(vertex) * graph_.levels + level];
    store.find(filter_, probe, false, among, meter_.effort, [&](int l) {
        const Label& half = store.labels[l];
        const Word* held = store.state(l);
        if (half.value > most || !rules.compatible(crossing, held)) return false;
        const int at = rules.penalty_at;
        const double total = rules.penalties.joined(crossing + at, held + at, cost + half.cost, best.cost);
        if (total >= best.cost) return false;
        best = {total, l};
        probe.cost = static_cast<float>(total - cost + kTie);
        return any;
    });
    meter_.poll();
    return best;
}

}  // namespace bnp
