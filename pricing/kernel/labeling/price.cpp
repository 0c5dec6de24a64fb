#include "price.hpp"

#include <set>

namespace bnp {

namespace {

constexpr std::int64_t kEffortPerStep = 3;  // to set it up and to look at it in the join

// A path, as a step between two labels.
struct Joined {
    double cost;
    int step, forward, backward;

    auto operator<=>(const Joined&) const = default;
};

// The cheapest joins so far, up to a number. Only those below `threshold` can still get in.
struct Cheapest {
    int most;
    double threshold;
    std::vector<Joined> heap{};  // the most expensive on top

    void add(const Joined& joined) {
        heap.push_back(joined);
        std::ranges::push_heap(heap);
        if (count(heap) > most) std::ranges::pop_heap(heap), heap.pop_back();
        if (count(heap) == most) threshold = heap.front().cost;
    }
};

// Each path is joined on one arc only: the one on which it passes the midpoint, or else its last.
void join_along(Halves& halves, int s, Cheapest& best) {
    Search& forward = halves.side(kForward);
    const Opposite opposite = halves.facing(kForward);
    const Graph& graph = forward.rules.graph;
    const Value midpoint = graph.floor_of(forward.next_level);
    const Step& step = forward.star.steps[s];
    const Store& store = forward.stores[step.from];
    const auto join = [&](int l) {
        const Label& label = store.labels[l];
        if (step.to != graph.sink && step.after(label.value) < midpoint) return;
        const Match match = forward.join(opposite, label, store.state(l), step, best.threshold, false);
        if (match.label != kNone) best.add({match.cost, s, l, match.label});
    };
    const bool always_passes = step.to == graph.sink || step.ready >= midpoint;
    if (!always_passes && step.limit + step.use < midpoint) return;
    const Value least_value = always_passes ? step.ready : midpoint;
    if (least_value > graph.horizon[0] ||
        !(forward.least(step.from, step.limit) + step.cost + opposite.least(step.to, least_value) < best.threshold))
        return;
    const int lowest = always_passes ? kRootLevel : graph.level(midpoint - step.use);
    for (int level = std::min(graph.level(step.limit), forward.next_level - 1); level >= lowest; --level)
        forward.each_promising(opposite, step, level, best.threshold, join);
    halves.meter().poll();
}

std::vector<Joined> best_joins(Halves& halves, double threshold, int most, int most_at_vertex) {
    const Star& star = halves.side(kForward).star;
    Cheapest best{most, threshold}, here{most_at_vertex, threshold};
    for (int v = 0; v + 1 < count(star.first); ++v) {
        here.heap.clear(), here.threshold = best.threshold;
        for (int s = star.first[v]; s < star.first[v + 1]; ++s) join_along(halves, s, here);
        for (const Joined& joined : here.heap) best.add(joined);
    }
    halves.meter().effort += count(star.steps) * kEffortPerStep;
    std::ranges::sort(best.heap);
    return best.heap;
}

// A wrong join could give a false bound, and this shows most of them at no cost to speak of.
void check_join(const Graph& graph, const std::vector<int>& arcs, int split) {
    const Supplied supplied(graph, {graph.resources, 1});
    if (split < count(arcs) && supplied.cost_of(arcs, split) != supplied.cost_of(arcs, count(arcs)))
        throw std::domain_error("a resource's extend_back and join disagree with its extend about a path");
}

std::vector<int> arcs_of(const Round& round, Halves& halves, const Joined& joined) {
    const Step& step = halves.side(kForward).star.steps[joined.step];
    std::vector<int> arcs = halves.side(kForward).trace(step.from, joined.forward);
    std::ranges::reverse(arcs);
    arcs.push_back(step.arc);
    const int split = count(arcs);
    const Opposite opposite = halves.facing(kForward);
    for (const int arc : opposite.search->trace(opposite.vertex(step.to), joined.backward))
        arcs.push_back(round.symmetric ? static_cast<int>(round.graph.mirror[arc]) : arc);
    if (!round.graph.supplied.empty()) check_join(round.graph, arcs, split);
    if (!round.symmetric) return arcs;
    std::vector<int> back;  // of the two directions, always the same one
    for (auto arc = arcs.rbegin(); arc != arcs.rend(); ++arc)
        back.push_back(static_cast<int>(round.graph.mirror[*arc]));
    return std::min(arcs, back);
}

bool overlaps(const std::vector<Word>& one, const std::vector<Word>& other) {
    int common = 0, either = 0;
    for (std::size_t w = 0; w < one.size(); ++w)
        common += std::popcount(one[w] & other[w]), either += std::popcount(one[w] | other[w]);
    return common > kMostOverlap * either;
}

}  // namespace

Paths price(const Round& round, double threshold, int most, bool varied, int& midpoint) {
    Halves halves(round);
    Paths found;
    found.report = halves.measure([&] {
        const bool bidirectional = round.options.bidirectional && round.graph.can_join();
        if (round.options.chain_bounds && round.graph.is_chain && threshold < kInfinity) {
            halves.side(kForward).prune_chain(threshold);
            if (bidirectional && !round.symmetric) halves.side(kBackward).prune_chain(threshold);
        }
        halves.meet(bidirectional, threshold, midpoint);
        std::set<std::vector<int>> seen;
        std::vector<std::vector<Word>> task_sets;
        std::vector<std::pair<const std::vector<int>*, double>> passed_over;
        const int wanted = most * (varied ? kChoiceFactor : 1) * (round.symmetric && most > 1 ? 2 : 1);
        const int at_vertex = varied ? std::min(wanted, 1 + kSpread * wanted / round.graph.vertices) : wanted;
        for (const Joined& joined : best_joins(halves, threshold, wanted, at_vertex)) {
            const auto [arcs, is_new] = seen.insert(arcs_of(round, halves, joined));
            if (!is_new) continue;
            if (varied) {
                std::vector<Word> tasks(words_for(round.graph.tasks), 0);
                for (const int arc : *arcs)
                    for (const auto task : round.graph.arc_tasks[arc]) set_bit(tasks.data(), static_cast<int>(task));
                if (std::ranges::any_of(task_sets, [&](const auto& other) { return overlaps(tasks, other); })) {
                    passed_over.emplace_back(&*arcs, joined.cost);
                    continue;
                }
                task_sets.push_back(std::move(tasks));
            }
            found.arcs.append(*arcs);
            found.costs.push_back(joined.cost);
            if (found.arcs.size() == most) break;
        }
        // Long routes all overlap. Half a round's worth is then taken from the rest, evenly spread.
        const int missing = std::min(most / 2 - found.arcs.size(), count(passed_over));
        for (int i = 0; i < missing; ++i) {
            const auto [arcs, cost] = passed_over[std::size_t(i) * passed_over.size() / missing];
            found.arcs.append(*arcs);
            found.costs.push_back(cost);
        }
    });
    return found;
}

Paths all_labels(const Round& round, Ints& vertices, Ints& resources) {
    Halves halves(round);
    Search& search = halves.side(kForward);
    Paths found;
    found.report = halves.measure([&] {
        search.keep_labels_at_goal();
        search.run();
        for (int v = 0; v < round.graph.vertices; ++v)
            for (int l = 0; l < search.stores[v].size(); ++l) {
                const Word* state = search.stores[v].state(l) + round.rules.resource_at;
                std::vector<int> arcs = search.trace(v, l);
                std::ranges::reverse(arcs);
                found.arcs.append(arcs);
                found.costs.push_back(search.stores[v].labels[l].cost);
                vertices.push_back(v);
                resources.push_back(search.stores[v].labels[l].value);
                resources.insert(resources.end(), state, state + round.rules.heeded - 1);
            }
    });
    return found;
}

std::vector<char> admits(const Round& round, const Ragged& paths) {
    std::vector<const Step*> step_of(round.graph.arcs, nullptr);
    for (const Step& step : round.stars[kForward].steps) step_of[step.arc] = &step;
    std::vector<Word> state(round.rules.words);
    std::vector<char> allowed;
    for (int p = 0; p < paths.size(); ++p) {
        round.rules.start(kForward, state.data());
        Value value = round.graph.opens(kForward, round.graph.source, 0);
        double cost = 0;
        allowed.push_back(std::ranges::all_of(paths[p], [&](std::int64_t arc) {
            const Step* step = step_of.at(arc);
            if (!step || value > step->limit) return false;
            value = step->after(value);
            return round.rules.take(kForward, *step, state.data(), cost);
        }));
    }
    return allowed;
}

}  // namespace bnp
