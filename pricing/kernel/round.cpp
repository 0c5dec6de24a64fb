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

// The arcs as steps, each made when it is asked for: a heuristic round needs few of them.
class Arcs {
  public:
    Arcs(const Graph& graph, std::span<const double> costs, std::span<const Value> windows)
        : graph_(graph), costs_(costs), windows_(windows), is_open_(graph.vertices) {
        for (int v = 0; v < graph.vertices; ++v) is_open_[v] = graph.is_open(v);
    }

    // With `nearest`, of the arcs into tasks only so many cheapest at each end.
    std::vector<Step> usable(int nearest) const {
        const std::vector<double> most = nearest ? cost_limits(nearest) : std::vector<double>();
        std::vector<Step> steps;
        steps.reserve(nearest ? 2 * std::size_t(graph_.vertices) * (nearest + 1)
                              : std::ranges::count_if(costs_, is_finite));
        for (int a = 0; a < graph_.arcs; ++a) {
            const bool is_far = nearest && costs_[a] > std::max(most[2 * graph_.tail[a]], most[2 * graph_.head[a] + 1]);
            if (!is_finite(costs_[a]) || (is_far && is_optional(a))) continue;
            if (const auto found = step(a)) steps.push_back(*found);
        }
        return steps;
    }

  private:
    static bool is_finite(double cost) { return cost < kInfinity; }

    bool is_optional(int a) const {
        return graph_.tail[a] != graph_.source && graph_.vertex_task[graph_.head[a]] != kNone;
    }

    std::optional<Step> step(int a) const {
        const int from = static_cast<int>(graph_.tail[a]), to = static_cast<int>(graph_.head[a]);
        const Value use = graph_.uses(a, 0);
        Value earliest = graph_.opens(kForward, from, 0);
        Value latest = std::min(graph_.closes(kForward, from, 0), graph_.closes(kForward, to, 0) - use);
        if (!windows_.empty()) {
            earliest = std::max(earliest, windows_[2 * std::size_t(a)]);
            latest = std::min(latest, windows_[2 * std::size_t(a) + 1]);
        }
        if (!is_open_[from] || !is_open_[to] || earliest > latest) return std::nullopt;
        return Step{costs_[a], use, std::max(graph_.opens(kForward, to, 0), earliest + use), latest, a, from, to};
    }

    // For each vertex, the cost of the last of its nearest arcs out, and in.
    std::vector<double> cost_limits(int nearest) const {
        std::vector<double> most(2 * std::size_t(graph_.vertices), kInfinity);
        std::vector<double> cheapest(most.size() * nearest, kInfinity);  // each list in rising order
        const auto offer = [&](std::size_t list, double cost) {
            if (cost >= most[list]) return;
            double* sorted = &cheapest[list * nearest];
            int index = nearest - 1;
            for (; index > 0 && sorted[index - 1] > cost; --index) sorted[index] = sorted[index - 1];
            sorted[index] = cost;
            most[list] = sorted[nearest - 1];
        };
        for (int a = 0; a < graph_.arcs; ++a) {
            const std::size_t out = 2 * graph_.tail[a], in = 2 * graph_.head[a] + 1;
            if (costs_[a] < std::max(most[out], most[in]) && is_optional(a) && step(a))
                offer(out, costs_[a]), offer(in, costs_[a]);
        }
        return most;
    }

    const Graph& graph_;
    const std::span<const double> costs_;
    const std::span<const Value> windows_;
    std::vector<char> is_open_;
};

bool is_mirrored(const Graph& graph, const std::vector<Step>& steps) {
    std::vector<int> index(graph.arcs, kNone);
    for (int s = 0; s < count(steps); ++s) index[steps[s].arc] = s;
    return std::ranges::all_of(steps, [&](const Step& step) {
        const int twin = index[graph.mirror[step.arc]];
        const Step back = reversed(graph, step);
        return twin != kNone && std::abs(steps[twin].cost - step.cost) <= kTie && steps[twin].ready == back.ready &&
               steps[twin].limit == back.limit;
    });
}

void index_steps(const Graph& graph, Star& star) {
    star.first_incoming.assign(graph.vertices + 1, 0);
    for (const Step& step : star.steps) ++star.first_incoming[step.to + 1];
    std::partial_sum(star.first_incoming.begin(), star.first_incoming.end(), star.first_incoming.begin());
    std::vector<int> next = star.first_incoming;
    const auto level = [&](Value value) { return static_cast<std::int16_t>(graph.level(value)); };
    star.incoming.resize(star.steps.size());
    for (int v = 0; v < graph.vertices; ++v) {
        for (int s = star.first[v]; s < star.first[v + 1]; ++s) {
            const Step& step = star.steps[s];
            star.incoming[next[step.to]++] = {step.cost,      s, v, level(step.ready), level(step.after(step.limit)),
                                              level(step.use)};
            if (level(step.use) == 0) star.short_steps.items.push_back(s);
        }
        star.short_steps.close();
    }
}

Star make_star(const Rules& rules, Direction direction, const std::vector<Step>& steps) {
    const Graph& graph = rules.graph;
    const bool forward = direction == kForward;
    Star star{direction, graph.root(direction), graph.root(Direction(1 - direction)),
              std::vector<int>(graph.vertices + 1, 0), std::vector<Step>(steps.size())};
    for (const Step& step : steps) ++star.first[(forward ? step.from : step.to) + 1];
    std::partial_sum(star.first.begin(), star.first.end(), star.first.begin());
    std::vector<int> next = star.first;
    for (const Step& step : steps)
        star.steps[next[forward ? step.from : step.to]++] = forward ? step : reversed(graph, step);
    rules.memory.share(star);
    index_steps(graph, star);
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
    weak.resources = relaxation.resources, weak.resource_weight = relaxation.resource_weight;
    is_weak =
        implied == 1 && relaxation.loop == weak.loop && relaxation.elementary.empty() && rules.penalties.words() == 0;

    const std::vector<Step> steps = Arcs(graph, costs, windows).usable(options.nearest);
    symmetric = options.symmetry && !graph.vertex_mirror.empty() && rules.penalties.is_symmetric() &&
                rules.resources.is_symmetric() && is_mirrored(graph, steps);
    stars[kForward] = make_star(rules, kForward, steps);
    if (!symmetric) stars[kBackward] = make_star(rules, kBackward, steps);
}

}  // namespace bnp
