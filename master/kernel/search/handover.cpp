// Many vehicles drive along the streets near the depot, and any of them can serve these for nothing. So a route that a
// good change has overloaded can often be relieved far away from that change.
#include "moves.hpp"

namespace bnp {

void hand_over(SearchState& state, int r) {
    const Problem& problem = state.problem;
    Plan& plan = state.plan;
    const auto load_cost = [&](int s, auto load) {
        return state.load_price * (plan.excess(s, load) - plan.route(s).excess);
    };
    const auto detour = [&](int from, int stop, int to) {
        const VehicleType& type = plan.type(plan[from].route);
        const int one = plan[from].stop, other = plan[to].stop;
        return type.cost(one, stop) + type.cost(stop, other) - type.cost(one, other);
    };
    double least = -kTie;
    int best_stop = 0, best_after = kNone;
    for (int task = plan[plan.start(r)].next; plan.is_task(task); task = plan[task].next) {
        const LoadSegment demand = problem.loads.of(task);
        const double removal =
            load_cost(r, without(plan.load(r), demand)) - detour(plan[task].prev, plan[task].stop, plan[task].next);
        for (int s = 0; s < plan.num_routes() && removal < least; ++s, ++plan.steps) {
            if (plan.route(s).size == 0 || plan.route(s).excess > 0 || !plan.type(s).serves[task]) continue;
            const double entry = removal + load_cost(s, merge(plan.load(s), demand));
            for (int node = plan.start(s); node != plan.end(s) && entry < least; node = plan[node].next)
                for (int stop = problem.first_stop(task); stop < problem.end_stop(task); ++stop, ++plan.steps)
                    if (const double cost = entry + detour(node, stop, plan[node].next);
                        cost < least && plan.fits(stop, node))
                        least = cost, best_stop = stop, best_after = node;
        }
    }
    if (best_stop == 0) return;
    plan.remove(problem.task(best_stop), problem.task(best_stop));
    plan.insert(best_stop, best_after);
}

}  // namespace bnp
