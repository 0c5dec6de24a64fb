#include "route_pool.hpp"

#include <algorithm>

namespace bnp {

namespace {
constexpr int kMostRoutes = 40'000;  // then the worse half goes
}

void RoutePool::add(const Plan& plan, int r, double solution_cost) {
    const Route& route = plan.route(r);
    Met& met = routes_[route.key + static_cast<Word>(route.type)];
    met.solution_cost = std::min(met.solution_cost, solution_cost);
    if (const double cost = plan.score(r).cost; cost < met.cost - kTie) {
        met.cost = cost, met.type = route.type, met.stops.clear();
        plan.append_stops(plan.start(r), plan.end(r), met.stops);
    }
    if (count(routes_) < kMostRoutes) return;
    const auto all = ranked();
    for (const auto& entry : std::span(all).subspan(kMostRoutes / 2)) routes_.erase(entry.second);
}

Tours RoutePool::best(int most) const {
    Tours tours;
    const auto all = ranked();
    for (const auto& entry : std::span(all).first(std::min(most, count(all)))) {
        const Met& met = routes_.at(entry.second);
        tours.stops.append(met.stops), tours.types.push_back(met.type);
    }
    return tours;
}

std::vector<std::pair<double, Word>> RoutePool::ranked() const {
    std::vector<std::pair<double, Word>> all;
    for (const auto& [key, met] : routes_) all.emplace_back(met.solution_cost, key);
    std::ranges::sort(all);
    return all;
}

}  // namespace bnp
