#include <algorithm>

#include "moves.hpp"

namespace bnp {

void Recreate::complete() {
    std::vector<int> tasks;
    for (int task = 0; task < problem_.tasks; ++task)
        if (!plan_.is_served(task)) tasks.push_back(task);
    order(tasks);
    blinks_ = false;
    for (const int task : tasks) fresh_.clear(), insert(task, problem_.prize[task], true);
}

bool Recreate::operator()(std::vector<int>& tasks, std::span<const int> gaps, double allowance) {
    Random& random = state_.random;
    order(tasks);
    blinks_ = true;
    fresh_.assign(gaps.begin(), gaps.end());
    const bool ignores_prizes = problem_.has_prizes && random.one_in(kIgnorePrizesOneIn);
    const bool looks_everywhere = random.one_in(kEverywhereOneIn);
    if (!tasks.empty() && random.one_in(std::max(4, kNewRouteOneIn / count(problem_.types)))) {
        Insertion alone{kInfinity};
        try_alone(tasks[0], random.below(count(problem_.types)), alone);
        apply(tasks[0], alone);
        if (alone.stop != 0) allowance -= alone.cost;
    }
    const bool is_limited = allowance < kInfinity;
    const double reserve = is_limited ? kReserve * std::max(allowance, 0.0) / std::max(1, count(tasks)) : 0;
    for (int i = 0; i < count(tasks); ++i) {
        const int task = tasks[i];
        if (plan_.is_served(task)) continue;
        const double prize = ignores_prizes ? kInfinity : problem_.prize[task];
        const double cost =
            insert(task, std::min(prize, allowance - reserve * (count(tasks) - 1 - i)), looks_everywhere);
        if (!is_limited) continue;
        if (!plan_.is_served(task)) return false;
        allowance -= cost;
    }
    if (ignores_prizes && random.one_in(2)) drop_unprofitable(tasks);
    return true;
}

// At random, the largest first, the farthest first or the nearest first, as 4 to 4 to 2 to 1.
void Recreate::order(std::vector<int>& tasks) {
    for (int i = count(tasks) - 1; i > 0; --i) std::swap(tasks[i], tasks[state_.random.below(i + 1)]);
    const int rule = state_.random.below(11);
    if (rule < 4) return;
    const auto rank = [&](int t) {
        return rule < 8 ? -problem_.bulk(t) : (rule < 10 ? -1 : 1) * problem_.round_trip(t);
    };
    for (int i = 1; i < count(tasks); ++i)  // stable, and quick on so few
        for (int j = i; j > 0 && rank(tasks[j]) < rank(tasks[j - 1]); --j) std::swap(tasks[j], tasks[j - 1]);
}

// Only a long leg can take a task more cheaply than its neighbours are far from it. So it looks beyond them only if it
// has found nothing that cheap.
double Recreate::insert(int task, double most, bool looks_everywhere) {
    ++turn_;
    entries_.resize(plan_.num_routes());
    Insertion best{most};
    const double reach = try_near(task, best);
    for (const int node : fresh_)
        if (const int r = plan_[node].route; r != kNone) try_after(task, node, entry_cost(task, r), best);
    for (int type = 0; type < count(problem_.types); ++type) try_alone(task, type, best);
    plan_.steps += 20 + count(fresh_) + count(problem_.types);
    if (looks_everywhere || best.cost > reach) try_everywhere(task, best);
    apply(task, best);
    return best.cost;
}

void Recreate::apply(int task, const Insertion& chosen) {
    if (chosen.stop == 0) return;
    const int after = chosen.type == kNone ? chosen.after : plan_.start(plan_.empty_route(chosen.type));
    plan_.insert(chosen.stop, after);
    fresh_.push_back(task);
    if (chosen.type != kNone) fresh_.push_back(after);
}

inline double Recreate::entry_cost(int task, int r) {
    Entry& entry = entries_[r];
    if (std::exchange(entry.turn, turn_) == turn_) return entry.cost;
    const VehicleType& type = plan_.type(r);
    if (!type.serves[task] || plan_.route(r).size == 0) return entry.cost = kInfinity;
    const double excess = plan_.excess(r, merge(plan_.load(r), problem_.loads.of(task)));
    return entry.cost = state_.load_price * (excess - plan_.route(r).excess);
}

[[gnu::always_inline]] inline void Recreate::try_after(int task, int node, double entry, Insertion& best) {
    if (entry >= best.cost) return;
    const Visit& from = plan_[node];
    const VehicleType& type = plan_.type(from.route);
    const int next = plan_[from.next].stop;
    for (int stop = problem_.first_stop(task), end = problem_.end_stop(task); stop < end; ++stop, ++plan_.steps) {
        const double detour = type.cost(from.stop, stop) + type.cost(stop, next) - from.leg;
        const double cost = entry + detour;
        if (cost < best.cost && plan_.fits(stop, node) && !(blinks_ && state_.random.one_in(kBlinkOneIn)))
            best = {cost, stop, node};
    }
}

// Returns the cost of the way to the last neighbour that it looked at.
inline double Recreate::try_near(int task, Insertion& best) {
    int left = kInsertionNeighbours;
    for (const auto [other, apart] : problem_.neighbours(task)) {
        const Visit& visit = plan_[other];
        if (visit.route == kNone) continue;
        const double entry = entry_cost(task, visit.route);
        try_after(task, other, entry, best), try_after(task, visit.prev, entry, best);
        ++plan_.steps;
        if (--left == 0)
            return kReach * problem_.stretch(plan_.route(visit.route).type) * (apart + problem_.least_entry(task));
    }
    return -kInfinity;
}

void Recreate::try_everywhere(int task, Insertion& best) {
    for (int r = 0; r < plan_.num_routes(); ++r, ++plan_.steps) {
        const double entry = entry_cost(task, r);
        if (entry >= best.cost) continue;
        const VehicleType& type = plan_.type(r);
        const int one = problem_.first_stop(task), other = problem_.turned(one);
        const Value ready = type.times ? std::min(type.times.ready[one], type.times.ready[other]) : 0;
        const Value due = type.times ? std::max(type.times.due[one], type.times.due[other]) : 0;
        for (int node = plan_.start(r); node != plan_.end(r) && plan_[node].earliest <= due; node = plan_[node].next)
            if (++plan_.steps, plan_[plan_[node].next].latest >= ready) try_after(task, node, entry, best);
    }
}

inline void Recreate::try_alone(int task, int k, Insertion& best) const {
    const VehicleType& type = problem_.types[k];
    const double opening = type.fixed_cost - (plan_.lacks(k) ? problem_.penalty : 0);
    if (opening >= best.cost || !type.serves[task] || !plan_.can_open(k)) return;
    for (int stop = problem_.first_stop(task); stop < problem_.end_stop(task); ++stop) {
        const double cost = opening + (type.cost(0, stop) + type.cost(stop, 0)) +
                            state_.load_price * problem_.loads.excess(type.capacity, problem_.loads.of(task));
        if (cost < best.cost && Plan::fits_alone(stop, type)) best = {cost, stop, kNone, k};
    }
}

void Recreate::drop_unprofitable(std::span<const int> tasks) {
    for (const int task : tasks) {
        const Visit& visit = plan_[task];
        if (visit.route == kNone || !problem_.is_optional(task)) continue;
        const VehicleType& type = plan_.type(visit.route);
        const Visit& before = plan_[visit.prev];
        const double detour = before.leg + visit.leg - type.cost(before.stop, plan_[visit.next].stop);
        const double relief = state_.load_price * std::min(plan_.route(visit.route).excess, problem_.bulk(task));
        if (detour + relief > problem_.prize[task]) plan_.remove(task, task);
    }
}

}  // namespace bnp
