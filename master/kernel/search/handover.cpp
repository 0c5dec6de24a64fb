// Many vehicles drive along the streets near the depot, and any of them can serve these for nothing. So a route that a
// good change has overloaded can often be relieved far away from that change.
#include "moves.hpp"

namespace bnp {

void hand_over(Workbench& bench, int r) {
    const Stops& stops = bench.stops;
    Plan& plan = bench.plan;
    const auto load_cost = [&](int s, int task, int times) {
        const auto load = [&](int l) { return plan.load(s)[l] + times * stops.demand(task)[l]; };
        return bench.load_price * (stops.excess(plan.kind(s), load) - plan.route(s).excess);
    };
    const auto detour = [&](int from, int stop, int to) {
        const StopKind& kind = plan.kind(plan[from].route);
        const int one = plan[from].stop, other = plan[to].stop;
        return kind.distance_cost * (kind.distance(one, stop) + kind.distance(stop, other) - kind.distance(one, other));
    };
    double least = -kTie;
    int best_stop = 0, best_after = kNone;
    for (int task = plan[plan.start(r)].next; plan.is_task(task); task = plan[task].next) {
        const double removal = load_cost(r, task, -1) - detour(plan[task].prev, plan[task].stop, plan[task].next);
        for (int s = 0; s < plan.num_routes() && removal < least; ++s, ++plan.steps) {
            if (plan.route(s).size == 0 || plan.route(s).excess > 0 || !plan.kind(s).serves[task]) continue;
            const double entry = removal + load_cost(s, task, 1);
            for (int node = plan.start(s); node != plan.end(s) && entry < least; node = plan[node].next)
                for (int stop = stops.first_stop(task); stop < stops.end_stop(task); ++stop, ++plan.steps)
                    if (const double cost = entry + detour(node, stop, plan[node].next);
                        cost < least && plan.fits(stop, node))
                        least = cost, best_stop = stop, best_after = node;
        }
    }
    if (best_stop == 0) return;
    plan.remove(stops.task(best_stop), stops.task(best_stop));
    plan.insert(best_stop, best_after);
}

}  // namespace bnp
