#include "annealing.hpp"

#include <algorithm>
#include <cmath>

namespace bnp {

namespace {
constexpr double kHot = 2;  // temperatures, in usual legs
constexpr double kCold = 0.03;
constexpr double kRigidHot = 3, kRigidCold = 0.1;
constexpr double kTailAllowance = 0.7;  // of what a ruin has saved: the most that an exchange of tails may cost
constexpr double kSpliceShare = 0.15;
constexpr double kStreetSpliceShare = 0.5;
constexpr double kLightShare = 0.25;  // of the iterations, in which no route should be overloaded
constexpr double kPoolGap = 0.015;    // solutions this close to the run's best give their routes to the pool
constexpr int kJumpOneIn = 4;
constexpr int kStepsPerEffort = 3;
constexpr int kShakeOneIn = 8;
constexpr int kPeriod = 100;  // iterations between changes of the temperature and the price of load
constexpr double kFirstPrice = 4, kLeastPrice = 0.01;  // for a vehicle's worth of excess, in usual routes
constexpr double kMostPrice = 1e6;                     // in broken rules

// Time windows on roads that differ by direction. Only there were more heat and exchanges of tails found to pay.
bool is_rigid(const Stops& stops) { return stops.has_waiting && !stops.is_reversible; }
}  // namespace

Annealer::Annealer(const Stops& stops, const Tours& start, double heat, std::int64_t effort, Word seed)
    : stops_(stops),
      bench_{stops, Plan(stops), Random(seed), kMostPrice * stops.dear},
      plan_(bench_.plan),
      recreate_(bench_),
      splice_(bench_),
      refit_(bench_),
      effort_(effort),
      urgency_(stops.tasks, 3) {
    load(start);
    recreate_.complete();
    plan_.commit(plan_.change());
    keep_if_best();
    setup_effort_ = 1 + spent(), plan_.steps = 0;
    bench_.load_price = kFirstPrice * stops.usual_route;
    set_temperatures(heat);
}

std::int64_t Annealer::spent() const { return plan_.steps / kStepsPerEffort; }

void Annealer::load(const Tours& start) {
    std::vector<int> stops;
    for (int i = 0; i < start.stops.size(); ++i) {
        const int kind = static_cast<int>(start.kinds[i]);
        if (!plan_.can_open(kind)) continue;
        const int r = plan_.empty_route(kind);
        stops.assign(start.stops[i].begin(), start.stops[i].end());
        plan_.assign(r, kind, stops);
        while (!plan_.score(r).is_feasible()) plan_.remove(plan_[plan_.end(r)].prev, plan_[plan_.end(r)].prev);
    }
}

// Cold is set by the legs between tasks. Hot must also overcome the ways to the depot, and fixed costs.
void Annealer::set_temperatures(double heat) {
    double rate = 0;
    for (int k = 0; k < count(stops_.kinds); ++k)
        rate += stops_.kinds[k].distance_cost * stops_.stretch(k) * plan_.used(k) / std::max(1, plan_.used());
    double cold = std::max(rate * stops_.spacing, 1e-3 * stops_.usual_route);
    const double share = stops_.usual_route * std::max(1, plan_.used()) / stops_.tasks;
    cold_ = (is_rigid(stops_) ? kRigidCold : kCold) * cold;
    const double hot = (is_rigid(stops_) ? kRigidHot : kHot) * cold * std::sqrt(std::max(1.0, share / cold));
    temperature_ = hot_ = cold_ * std::pow(hot / cold_, heat);
}

std::int64_t Annealer::advance(std::int64_t effort, RoutePool& pool, const Limits& limits) {
    const std::int64_t before = spent();
    Meter meter(limits);
    try {
        for (; meter.effort < effort && !is_finished(); meter.effort = spent() - before) {
            meter.poll();
            iterate(pool);
            if (++iterations % kPeriod == 0) adapt();
        }
    } catch (const Stop) {
    }
    return spent() - before + std::exchange(setup_effort_, 0);
}

void Annealer::iterate(RoutePool& pool) {
    const double slack = -temperature_ * std::log(bench_.random.uniform());
    const int seed = next_seed();
    plan_.steps += 30;
    light_ += plan_.score().overloaded == 0;
    if (bench_.random.uniform() < (stops_.has_two_way_tasks ? kStreetSpliceShare : kSpliceShare))
        splice_(seed, slack);
    else if (!ruin_and_recreate(seed, slack))
        return plan_.undo();
    if (count(stops_.kinds) > 1) refit_.settle();
    Score change = plan_.change();
    if (stops_.has_two_way_tasks && change.excess > 0 && change.cost < 0 && penalised(change) >= slack) {
        for (int i = 0; i < plan_.num_changed_routes(); ++i)
            if (const int r = plan_.changed_route(i); plan_.route(r).excess > 0) hand_over(bench_, r);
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

// Mostly near the last one, whose distances are in the cache. Tasks that must still be placed come first.
int Annealer::next_seed() {
    Random& random = bench_.random;
    if (plan_.score().missing > 0 && random.one_in(2)) {
        int task = random.below(stops_.tasks);
        while (plan_.is_placed(task) || stops_.is_optional(task)) task = (task + 1) % stops_.tasks;
        urgency_[task] += 1;
        return task;
    }
    const auto near = stops_.neighbours(seed_);
    const bool jumps = near.empty() || random.one_in(kJumpOneIn);
    return seed_ = jumps ? random.below(stops_.tasks) : near[random.below(std::min(10, count(near)))].task;
}

// Returns false if it gave up on a change that was going to cost more than `slack`.
bool Annealer::ruin_and_recreate(int seed, double slack) {
    std::vector<int>& removed = ruin_(bench_, seed);
    if (is_rigid(stops_) && bench_.random.one_in(2))
        splice_.at_gaps(ruin_.gaps, kTailAllowance * (slack - plan_.change().cost));
    if (count(stops_.kinds) > 1 && plan_.num_changed_routes() > 0 && bench_.random.one_in(kShakeOneIn))
        refit_.shake(plan_.changed_route(0), removed);
    const Score &before = plan_.score(), change = plan_.change();
    const bool may_gain_later =
        stops_.has_prizes || count(stops_.kinds) > 1 || before.faults + before.missing > 0 || change.faults > 0;
    return recreate_(removed, ruin_.gaps,
                     may_gain_later ? kInfinity : slack - change.cost - bench_.load_price * change.excess);
}

double Annealer::penalised(const Score& change) const {
    double faults = change.faults;
    if (change.missing != 0 || plan_.score().missing > 0)
        for (const auto& [node, old] : plan_.changed_visits())
            if (plan_.is_task(node) && !stops_.is_optional(node))
                faults += urgency_[node] * ((old.route != kNone) - plan_.is_placed(node));
    return change.cost + bench_.load_price * change.excess + stops_.dear * faults;
}

// The cost is summed afresh, since the running sums have rounding errors.
void Annealer::keep_if_best() {
    if (!plan_.score().is_feasible()) return;
    double cost = 0;
    for (int task = 0; task < stops_.tasks; ++task)
        cost +=
            plan_.is_placed(task) ? plan_.kind(plan_[task].route).distance_cost * plan_[task].leg : stops_.prize[task];
    for (int r = 0; r < plan_.num_routes(); ++r)
        if (const StopKind& kind = plan_.kind(r); plan_.route(r).size > 0)
            cost += kind.fixed_cost + kind.distance_cost * plan_[plan_.start(r)].leg;
    plan_.commit({.cost = cost - plan_.score().cost});
    plan_.steps += stops_.tasks;
    if (cost >= best_cost) return;
    best_cost = cost, best = {};
    for (int r = 0; r < plan_.num_routes(); ++r) {
        if (plan_.route(r).size == 0) continue;
        for (int task = plan_[plan_.start(r)].next; plan_.is_task(task); task = plan_[task].next)
            best.stops.items.push_back(plan_[task].stop);
        best.stops.close(), best.kinds.push_back(plan_.route(r).kind);
    }
}

void Annealer::adapt() {
    temperature_ = hot_ * std::pow(cold_ / hot_, double(spent()) / double(effort_));
    const double pace = 0.3 * std::min(1.0, double(kPeriod) / stops_.tasks);
    const double price =
        bench_.load_price * std::exp(pace * (kLightShare - double(std::exchange(light_, 0)) / kPeriod));
    bench_.load_price = std::clamp(price, kLeastPrice * stops_.usual_route, kMostPrice * stops_.dear);
}

}  // namespace bnp
