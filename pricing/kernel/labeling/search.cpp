#include "search.hpp"

#include <numeric>

namespace bnp {

Search::Search(const Round& round, const Rules& rules, Direction direction, Meter& meter)
    : rules(rules),
      star(round.stars[direction]),
      graph_(rules.graph),
      options_(round.options),
      meter_(meter),
      filter_(choose_filter(options_.simd).scan),
      quantizer_(rules),
      by_bucket_(options_.buckets && !graph_.has_free_arcs),
      has_supplied_(!graph_.supplied.empty()),
      holes_(rules, direction, options_.strong_dominance),
      grid_(graph_, rules.resources),
      best_last_(graph_.vertices),
      cheapest_(at(0, graph_.levels), kInfinity),
      least_(cheapest_),
      kept_(least_.size(), 0),
      profile_of_(grid_.has_columns() ? least_.size() : 0, kNone),
      cheapest_now_(graph_.vertices, kInfinity),
      pushed_(by_bucket_ ? graph_.vertices : 1),
      crossing_(rules.words),
      unreachable_(rules.memory.words()),
      forbidden_(rules.memory.words()) {
    stores.reserve(graph_.vertices);
    for (int v = 0; v < graph_.vertices; ++v) stores.emplace_back(rules, v);
    rules.start(direction, crossing_.data());
    const Label root{0, graph_.opens(direction, star.root, 0), kNone, kNone};
    stores[star.root].add(root, crossing_.data(), quantizer_.at_most(0, root.value, crossing_.data(), 0));
    const std::size_t index = at(star.root, kRootLevel);
    cheapest_[index] = least_[index] = 0, kept_[index] = 1;
}

void Search::prune(Opposite opposite, double threshold, bool by_joining) {
    bounds_ = opposite, threshold_ = threshold, by_joining_ = by_joining;
}

void Search::advance() {
    by_bucket_ ? settle_by_bucket() : settle_by_dijkstra();
    close_level();
}

void Search::run_to(int level) {
    while (next_level < std::min(level, graph_.levels)) advance();
}

void Search::close_level() {
    for (int v = 0; v < graph_.vertices; ++v) {
        const std::size_t index = at(v, next_level);
        cheapest_[index] = std::exchange(cheapest_now_[v], kInfinity);
        least_[index] = std::min(cheapest_[index], least_[at(v, next_level - 1)]);
        kept_[index] = stores[v].size();
        if (!profile_of_.empty() && kept_[index] - first_in(v, next_level) >= kLabelsForProfile) profile(v);
        grid_.move_on(v);
    }
    meter_.effort += graph_.vertices / 4;
    ++next_level;
}

void Search::profile(int vertex) {
    const int first = profile_of_[at(vertex, next_level)] = count(profiles_);
    profiles_.resize(first + grid_.columns(), kInfinity);
    meter_.bytes += grid_.columns() * std::int64_t{sizeof(double)};
    const Store& store = stores[vertex];
    for (int l = first_in(vertex, next_level); l < store.size(); ++l) {
        double& least = profiles_[first + grid_.cell(0, Value(store.state(l)[rules.resource_at]))];
        least = std::min(least, store.labels[l].cost);
    }
}

// All the candidates of a vertex at once, while its labels are in the cache. Short arcs lead back into this level.
void Search::settle_by_bucket() {
    for (bool pulls = true; pulls || waiting_ > 0; pulls = false) {
        for (int v = 0; v < graph_.vertices; ++v) {
            if (pulls) pull(v);
            for (const Label& extension : pushed_[v]) offer(extension);
            waiting_ -= count(pushed_[v]);
            meter_.bytes -= count(pushed_[v]) * std::int64_t{sizeof(Label)};
            pushed_[v].clear();
            if (!candidates_.empty()) settle(v);
        }
        meter_.effort += graph_.vertices / 8;
    }
}

// One candidate at a time, by resource and then by cost. On arcs that use no resource, this is Dijkstra's algorithm.
void Search::settle_by_dijkstra() {
    for (int v = 0; v < graph_.vertices; ++v) pull(v);
    for (std::vector<Label>& heap = pushed_[0]; !heap.empty();) {
        std::ranges::pop_heap(heap, comes_later);
        const int vertex = star.steps[heap.back().step].to;
        offer(heap.back());
        heap.pop_back();
        meter_.effort += 6;
        meter_.bytes -= std::int64_t{sizeof(Label)};
        if (!candidates_.empty()) settle(vertex);
        grid_.move_on(vertex);
    }
}

void Search::settle(int vertex) {
    rank_candidates(vertex);
    Store& store = stores[vertex];
    const int begin = store.size(), before = first_in(vertex, next_level);
    const int oldest = options_.buckets ? std::max(0, before - kLookedBack) : 0;
    for (const Ranked ranked : ranked_) {
        if (options_.bucket_size > 0 && store.size() - before >= options_.bucket_size) break;
        const Label& label = candidates_[ranked.candidate].label;
        const Word* state = states_.data() + std::size_t(ranked.candidate) * rules.words;
        meter_.effort += 2;
        meter_.poll();
        if (dominated(vertex, label.cost, label.value, state, oldest)) continue;
        cheapest_now_[vertex] = std::min(cheapest_now_[vertex], label.cost);
        store.add(label, state, probe_);
    }
    meter_.labels += store.size() - begin;
    meter_.effort += 6 + 3 * (store.size() - begin);
    meter_.bytes += (store.size() - begin) * store.bytes_per_label();
    candidates_.clear();
    push(vertex, begin);
}

// Sorts by cost the candidates that the grid still lets through: into bins first, as comparisons mispredict.
void Search::rank_candidates(int vertex) {
    unsorted_.resize(candidates_.size());
    int size = 0;
    double low = kInfinity, high = -kInfinity;
    const double* cells = grid_.cells(vertex);
    for (int c = 0; c < count(candidates_); ++c) {
        const Candidate& candidate = candidates_[c];
        unsorted_[size] = {candidate.label.cost, c};
        size += !grid_.is_decisive() || candidate.entry_cost <= cells[candidate.cell];
        low = std::min(low, candidate.label.cost), high = std::max(high, candidate.label.cost);
    }
    unsorted_.resize(size);
    int fullest = size;
    if (const double scale = (2 * size - 1) / (high - low); size > kFewCandidates && scale < kInfinity && scale > 0) {
        const auto bin = [&](Ranked each) { return static_cast<int>((each.cost - low) * scale); };
        bins_.assign(2 * size + 1, 0);
        for (const Ranked each : unsorted_) ++bins_[bin(each) + 1];
        fullest = std::ranges::max(bins_);
        std::partial_sum(bins_.begin(), bins_.end(), bins_.begin());
        ranked_.resize(size);
        for (const Ranked each : unsorted_) ranked_[bins_[bin(each)]++] = each;
    } else {
        ranked_.swap(unsorted_);
    }
    if (fullest > kCrowdedBin) std::ranges::stable_sort(ranked_, {}, &Ranked::cost);
    for (int i = 1; i < size; ++i) {
        const Ranked each = ranked_[i];
        int index = i;
        for (; index > 0 && ranked_[index - 1].cost > each.cost; --index) ranked_[index] = ranked_[index - 1];
        ranked_[index] = each;
    }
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
    meter_.effort += 2;
    if (!rules.cross(star.direction, step, state, crossing, cost)) return best;

    const Search& other = *opposite.search;
    const int vertex = opposite.vertex(step.to);
    const Store& store = other.stores[vertex];
    const Value most = graph_.horizon[0] - value;
    Probe probe = quantizer_.joining(threshold - cost + kTie, most, crossing);
    const int among = other.kept_[at(vertex, other.last_level(most))];
    store.find(filter_, probe, false, 0, among, meter_.effort, [&](int l) {
        const Label& half = store.labels[l];
        const Word* held = store.state(l);
        double both = cost + half.cost;
        if (half.value > most || !rules.compatible(star.direction, step.to, crossing, held, both)) return false;
        const int at = rules.penalty_at;
        const double total = rules.penalties.joined(crossing + at, held + at, both, best.cost);
        if (total >= best.cost) return false;
        best = {total, l};
        probe.cost = static_cast<float>(total - cost + kTie);
        return any;
    });
    meter_.poll();
    return best;
}

}  // namespace bnp
