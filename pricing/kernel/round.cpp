#include "round.hpp"

#include <cmath>
#include <numeric>

namespace bnp {

namespace {

Relaxation with_elementary(Relaxation relaxation, const std::vector<int>& tasks) {
    relaxation.elementary.insert(relaxation.elementary.end(), tasks.begin(), tasks.end());
    return relaxation;
}

Step reversed(const Graph& graph, const Step& step) {
    const Value horizon = graph.horizon[0];
    return {step.cost, step.use, horizon - step.limit, horizon - step.ready, step.arc, step.to, step.from};
}

std::vector<Step> usable_steps(const Graph& graph, std::span<const double> costs, std::span<const Value> windows) {
    std::vector<char> open(graph.vertices);
    for (int v = 0; v < graph.vertices; ++v) open[v] = graph.is_open(v);
    std::vector<Step> steps;
    for (int a = 0; a < graph.arcs; ++a) {
        if (!(costs[a] < kInfinity)) continue;
        const int from = static_cast<int>(graph.tail[a]), to = static_cast<int>(graph.head[a]);
        const Value use = graph.uses(a, 0);
        Value earliest = graph.opens(kForward, from, 0);
        Value latest = std::min(graph.closes(kForward, from, 0), graph.closes(kForward, to, 0) - use);
        if (!windows.empty()) {
            earliest = std::max(earliest, windows[2 * std::size_t(a)]);
            latest = std::min(latest, windows[2 * std::size_t(a) + 1]);
        }
        if (open[from] && open[to] && earliest <= latest)
            steps.push_back(
                {costs[a], use, std::max(graph.opens(kForward, to, 0), earliest + use), latest, a, from, to});
    }
    return steps;
}

void keep_nearest(const Graph& graph, std::vector<Step>& steps, int nearest) {
    // For each vertex and side, the cheapest costs in rising order.
    std::vector<double> cheapest(2 * std::size_t(graph.vertices) * nearest, kInfinity);
    const auto list = [&](int vertex, int side) { return &cheapest[(2 * std::size_t(vertex) + side) * nearest]; };
    const auto offer = [&](double* sorted, double cost) {
        int place = nearest - 1;
        if (cost >= sorted[place]) return;
        for (; place > 0 && sorted[place - 1] > cost; --place) sorted[place] = sorted[place - 1];
        sorted[place] = cost;
    };
    const auto is_optional = [&](const Step& step) {
        return step.from != graph.source && step.to != graph.sink && graph.vertex_task[step.to] != kNone;
    };
    for (const Step& step : steps)
        if (is_optional(step)) offer(list(step.from, 0), step.cost), offer(list(step.to, 1), step.cost);
    std::erase_if(steps, [&](const Step& step) {
        return is_optional(step) && step.cost > list(step.from, 0)[nearest - 1] &&
               step.cost > list(step.to, 1)[nearest - 1];
    });
}

bool is_mirrored(const Graph& graph, const std::vector<Step>& steps) {
    std::vector<int> place(graph.arcs, kNone);
    for (int s = 0; s < count(steps); ++s) place[steps[s].arc] = s;
    return std::ranges::all_of(steps, [&](const Step& step) {
        const int twin = place[graph.mirror[step.arc]];
        const Step back = reversed(graph, step);
        return twin != kNone && std::abs(steps[twin].cost - step.cost) <= kTie && steps[twin].ready == back.ready &&
               steps[twin].limit == back.limit;
    });
}

Star make_star(const Graph& graph, Direction direction, const std::vector<Step>& steps) {
    const bool forward = direction == kForward;
    Star star{direction, forward ? graph.source : graph.sink, forward ? graph.sink : graph.source,
              std::vector<int>(graph.vertices + 1, 0), std::vector<Step>(steps.size())};
    for (const Step& step : steps) ++star.first[(forward ? step.from : step.to) + 1];
    std::partial_sum(star.first.begin(), star.first.end(), star.first.begin());
    std::vector<int> next = star.first;
    for (const Step& step : steps)
        star.steps[next[forward ? step.from : step.to]++] = forward ? step : reversed(graph, step);
    return star;
}

}  // namespace

Round::Round(const Graph& graph, std::span<const double> costs, std::span<const Value> windows, Relaxation relaxation,
             const std::vector<int>& endless, Penalties penalties, Options options, Limits limits)
    : graph(graph),
      options(options),
      limits(limits),
      rules(graph, with_elementary(relaxation, endless), std::move(penalties)) {
    // The weakest rule that pays: no task twice in a row, and in node routing no 2-cycle.
    const int short_loop = graph.inner_tasks.items.empty() ? 3 : 2;
    const int implied = count(relaxation.elementary) == graph.tasks ? short_loop
                        : relaxation.neighbours.empty()             ? 1
                                                                    : 2;
    weak.loop = std::min(short_loop, std::max(relaxation.loop, implied));
    weak.elementary = endless;
    if (!endless.empty() && implied > relaxation.loop) weak.loop = 1;  // leaving tasks out would tighten it
    weak.resources = relaxation.resources;
    is_weak =
        implied == 1 && relaxation.loop == weak.loop && relaxation.elementary.empty() && rules.penalties.words() == 0;

    std::vector<Step> steps = usable_steps(graph, costs, windows);
    if (options.nearest > 0) keep_nearest(graph, steps, options.nearest);
    symmetric =
        options.symmetry && !graph.vertex_mirror.empty() && rules.penalties.is_symmetric() && is_mirrored(graph, steps);
    stars[kForward] = make_star(graph, kForward, steps);
    if (!symmetric) stars[kBackward] = make_star(graph, kBackward, steps);
}

}  // namespace bnp
