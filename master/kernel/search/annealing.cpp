#include "annealing.hpp"

#include <algorithm>
#include <cmath>

namespace bnp {

Annealer::Annealer(const Problem& problem, const Tours& start, double heat, std::int64_t effort, Word seed)
    : problem_(problem),
      state_{problem, Plan(problem), Random(seed), kMostPrice * problem.penalty},
      plan_(state_.plan),
      recreate_(state_),
      splice_(state_),
      reassign_(state_),
      effort_(effort),
      urgency_(problem.tasks, 3) {
    load(start);
    recreate_.complete();
    plan_.commit(plan_.change());
    keep_if_best();
    setup_effort_ = 1 + spent(), plan_.steps = 0;
    state_.load_price = kFirstPrice * problem.usual_route;
    set_temperatures(heat);
}

std::int64_t Annealer::spent() const { return plan_.steps / kStepsPerEffort; }

void Annealer::load(const Tours& start) {
    std::vector<int> stops;
    for (int i = 0; i < start.stops.size(); ++i) {
        const int type = static_cast<int>(start.types[i]);
        if (!plan_.can_open(type)) continue;
        const int r = plan_.empty_route(type);
        stops.assign(start.stops[i].begin(), start.stops[i].end());
        plan_.assign(r, type, stops);
        while (!plan_.score(r).is_feasible()) plan_.remove(plan_[plan_.end(r)].prev, plan_[plan_.end(r)].prev);
    }
}

// Cold is set by the legs between tasks. Hot must also overcome the ways to the depot, and fixed costs.
void Annealer::set_temperatures(double heat) {
    double rate = 0;
    for (int k = 0; k < count(problem_.types); ++k)
        rate += problem_.stretch(k) * plan_.used(k) / std::max(1, plan_.used());
    double cold = std::max(rate * problem_.spacing, 1e-3 * problem_.usual_route);
    const double share = problem_.usual_route * std::max(1, plan_.used()) / problem_.tasks;
    cold_ = (problem_.has_waiting ? kWindowsCold : kCold) * cold;
    const double hot = (problem_.has_waiting ? kWindowsHot : kHot) * cold * std::sqrt(std::max(1.0, share / cold));
    temperature_ = hot_ = cold_ * std::pow(hot / cold_, heat);
}

std::int64_t Annealer::advance(std::int64_t effort, RoutePool& pool, const Limits& limits) {
    const std::int64_t before = spent();
    Meter meter(limits);
    try {
        for (; meter.effort < effort && !is_finished(); meter.effort = spent() - before) {
            meter.poll();
            iterate(pool);
            if (++iterations_ % kPeriod == 0) adapt();
        }
    } catch (const Stop) {
    }
    return spent() - before + std::exchange(setup_effort_, 0);
}

void Annealer::iterate(RoutePool& pool) {
    const double slack = -temperature_ * std::log(state_.random.uniform());
    const int seed = next_seed();
    plan_.steps += 30;
    light_ += plan_.score().overloaded == 0;
    if (state_.random.uniform() < (problem_.has_two_way_tasks ? kStreetSpliceShare : kSpliceShare))
        splice_(seed, slack);
    else if (!ruin_and_recreate(seed, slack))
        return plan_.undo();
    if (count(problem_.types) > 1) reassign_.settle();
    Score change = plan_.change();
    if (problem_.has_two_way_tasks && change.excess > 0 && change.cost < 0 && penalised(change) >= slack) {
        for (int i = 0; i < plan_.num_changed_routes(); ++i)
            if (const int r = plan_.changed_route(i); plan_.route(r).excess > 0) hand_over(state_, r);
        change = plan_.change();
    }
    if (penalised(change) >= slack) return plan_.undo();
    Score after = plan_.score();
    after.add(change, 1);
    if (after.is_feasible() && change.cost != 0 && after.cost < best_cost * (1 + kPoolGap) && 3 * spent() > effort_)
        for (int i = 0; i < plan_.num_changed_routes(); ++i)
            if (const int r = plan_.changed_route(i); plan_.route(r).size > 0) pool.add(plan_, r, after.cost);
    plan_.commit(change);
    if (after.is_feasible() && after.cost < best_cost * (1 - 1e-10)) keep_if_best();
}

// Mostly near the last one, whose distances are in the cache. Tasks that must still be served come first.
int Annealer::next_seed() {
    Random& random = state_.random;
    if (plan_.score().missing > 0 && random.one_in(2)) {
        int task = random.below(problem_.tasks);
        while (plan_.is_served(task) || problem_.is_optional(task)) task = (task + 1) % problem_.tasks;
        urgency_[task] += 1;
        return task;
    }
    const auto near = problem_.neighbours(seed_);
    const bool jumps = near.empty() || random.one_in(kJumpOneIn);
    return seed_ = jumps ? random.below(problem_.tasks) : near[random.below(std::min(10, count(near)))].task;
}

// Returns false if it gave up on a change that was going to cost more than `slack`.
bool Annealer::ruin_and_recreate(int seed, double slack) {
    std::vector<int>& removed = ruin_(state_, seed);
    if (problem_.has_waiting && state_.random.one_in(2))
        splice_.at_gaps(ruin_.gaps, kTailAllowance * (slack - plan_.change().cost));
    if (count(problem_.types) > 1 && plan_.num_changed_routes() > 0 && state_.random.one_in(kShakeOneIn))
        reassign_.shake(plan_.changed_route(0), removed);
    const Score &before = plan_.score(), change = plan_.change();
    const bool may_gain_later =
        problem_.has_prizes || count(problem_.types) > 1 || before.faults + before.missing > 0 || change.faults > 0;
    return recreate_(removed, ruin_.gaps,
                     may_gain_later ? kInfinity : slack - change.cost - state_.load_price * change.excess);
}

double Annealer::penalised(const Score& change) const {
    double faults = change.faults;
    if (change.missing != 0 || plan_.score().missing > 0)
        for (const auto& [node, old] : plan_.changed_visits())
            if (plan_.is_task(node) && !problem_.is_optional(node))
                faults += urgency_[node] * ((old.route != kNone) - plan_.is_served(node));
    return change.cost + state_.load_price * change.excess + problem_.penalty * faults;
}

// The cost is summed afresh, since the running sums have rounding errors.
void Annealer::keep_if_best() {
    if (!plan_.score().is_feasible()) return;
    double cost = 0;
    for (int task = 0; task < problem_.tasks; ++task)
        cost += plan_.is_served(task) ? plan_[task].leg : problem_.prize[task];
    for (int r = 0; r < plan_.num_routes(); ++r)
        if (const VehicleType& type = plan_.type(r); plan_.route(r).size > 0)
            cost += type.fixed_cost + plan_[plan_.start(r)].leg;
    plan_.commit({.cost = cost - plan_.score().cost});
    plan_.steps += problem_.tasks;
    if (cost >= best_cost) return;
    best_cost = cost, best = {};
    for (int r = 0; r < plan_.num_routes(); ++r) {
        if (plan_.route(r).size == 0) continue;
        for (int task = plan_[plan_.start(r)].next; plan_.is_task(task); task = plan_[task].next)
            best.stops.items.push_back(plan_[task].stop);
        best.stops.close(), best.types.push_back(plan_.route(r).type);
    }
}

void Annealer::adapt() {
    temperature_ = hot_ * std::pow(cold_ / hot_, double(spent()) / double(effort_));
    const double pace = 0.3 * std::min(1.0, double(kPeriod) / problem_.tasks);
    const double price =
        state_.load_price * std::exp(pace * (kLightShare - double(std::exchange(light_, 0)) / kPeriod));
    state_.load_price = std::clamp(price, kLeastPrice * problem_.usual_route, kMostPrice * problem_.penalty);
}

}  // namespace bnp
