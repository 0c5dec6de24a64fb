#include "eliminate.hpp"

namespace bnp {

namespace {

ArcBounds nothing_left(const Graph& graph) {
    ArcBounds found{{}, std::vector<double>(graph.arcs, kInfinity), Ints(2 * std::size_t(graph.arcs), 0)};
    for (int a = 0; a < graph.arcs; ++a) found.windows[2 * std::size_t(a) + 1] = graph.horizon[0];
    return found;
}

// The least value of a label that takes the step and still ends below the threshold.
std::optional<Value> earliest_use(Halves& halves, Direction direction, const Step& step, double threshold) {
    Search& search = halves.side(direction);
    const Graph& graph = search.rules.graph;
    const Store& store = search.stores[step.from];
    std::optional<Value> earliest;
    const Opposite opposite = halves.facing(direction);
    const auto join = [&](int l) {
        const Label& label = store.labels[l];
        if (earliest && label.value >= *earliest) return;
        if (search.join(opposite, label, store.state(l), step, threshold, true).label != kNone) earliest = label.value;
    };
    if (!(search.least(step.from, step.limit) + step.cost + opposite.least(step.to, step.ready) < threshold))
        return earliest;
    int level = kRootLevel;
    for (; level <= graph.level(step.limit) && !earliest; ++level)
        search.each_promising(opposite, step, level, threshold, join);
    halves.meter().effort += 3 + level / 8;
    halves.meter().poll();
    return earliest;
}

double cheapest_use(Halves& halves, const Step& step, double threshold) {
    Search& search = halves.side(kForward);
    const Store& store = search.stores[step.from];
    Match best{threshold, kNone};
    for (int l = 0; l < store.size(); ++l)
        if (const Match match =
                search.join(halves.facing(kForward), store.labels[l], store.state(l), step, best.cost, false);
            match.label != kNone)
            best = match;
    return best.label == kNone ? kInfinity : best.cost;
}

}  // namespace

// A path's own prefix has at least the value of the label that dominates it, and likewise its suffix. So every way to
// schedule a path below the threshold stays within the windows found here.
void bound_arcs(const Round& round, Halves& halves, double threshold, bool tight, ArcBounds& found) {
    const Graph& graph = round.graph;
    found = nothing_left(graph);
    const auto window = [&](std::int64_t arc) { return &found.windows[2 * arc]; };
    for (const Step& step : round.stars[kForward].steps)
        if (const auto earliest = earliest_use(halves, kForward, step, threshold)) {
            found.bounds[step.arc] = tight ? cheapest_use(halves, step, threshold) : -kInfinity;
            window(step.arc)[0] = *earliest;
            if (round.symmetric) window(graph.mirror[step.arc])[1] -= *earliest + step.use;
        }
    if (round.symmetric) {
        for (const Step& step : round.stars[kForward].steps)  // they differ by rounding at most
            found.bounds[step.arc] = std::max(found.bounds[step.arc], found.bounds[graph.mirror[step.arc]]);
        return;
    }
    for (const Step& step : round.stars[kBackward].steps)
        if (found.bounds[step.arc] < kInfinity)
            window(step.arc)[1] -= earliest_use(halves, kBackward, step, threshold).value_or(0) + step.use;
}

ArcBounds bidirectional_bounds(const Round& round, double threshold, bool tight, int& midpoint) {
    Halves halves(round);
    ArcBounds found;
    const Report report = halves.measure([&] {
        halves.meet(true, threshold, midpoint);
        halves.complete(kForward, threshold);
        if (!round.symmetric) halves.complete(kBackward, threshold);
        bound_arcs(round, halves, threshold, tight, found);
    });
    found.report = report;
    return found;
}

// Let a label reach the head at `cost`, where others offer all its extensions at `cost - loss`. Then each path that
// goes on from it costs at least `loss` more than the cheapest path of all.
ArcBounds walker_bounds(const Round& round, double threshold) {
    Halves halves(round);
    ArcBounds found = nothing_left(round.graph);
    found.report = halves.measure([&] {
        int midpoint = kNone;
        halves.meet(false, kInfinity, midpoint);
        Search& search = halves.side(kForward);
        double cheapest = kInfinity;
        for (const Step& step : search.star.steps)
            if (step.to == round.graph.sink)
                cheapest = std::min(cheapest, found.bounds[step.arc] = cheapest_use(halves, step, threshold));
        if (cheapest == kInfinity) return;

        std::vector<Word> state(round.rules.words);
        for (const Step& step : search.star.steps) {
            if (step.to == round.graph.sink) continue;
            const Store& store = search.stores[step.from];
            double loss = threshold - cheapest;
            for (int l = 0; l < store.size() && loss > 0; ++l) {
                const Label& label = store.labels[l];
                const Value value = step.after(label.value);
                double cost = label.cost + step.cost;
                std::copy_n(store.state(l), state.size(), state.begin());
                halves.meter().poll();
                if (label.value > step.limit || !round.rules.take(kForward, step, state.data(), cost) ||
                    (loss < kInfinity && search.is_dominated(step.to, cost - loss, value, state.data())))
                    continue;
                loss = std::min(loss, cost - search.dominating_cost(step.to, cost, value, state.data()));
                found.bounds[step.arc] = cheapest + loss;
            }
            if (found.bounds[step.arc] >= threshold) found.bounds[step.arc] = kInfinity;
        }
    });
    return found;
}

}  // namespace bnp
