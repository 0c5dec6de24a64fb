#include <algorithm>

#include "moves.hpp"

namespace bnp {

namespace {
constexpr int kBlinkOneIn = 64;
constexpr int kNear = 12;  // neighbours beside which a task is tried
constexpr int kEverywhereOneIn = 16;
constexpr int kNewRouteOneIn = 40;
constexpr double kReach = 1.5;    // times the way to the last of those neighbours: a dearer place makes it look further
constexpr double kReserve = 0.3;  // of its even share of the allowance: what each task to come is expected to need
constexpr int kIgnorePrizesOneIn = 3;  // tasks may pay together that do not pay alone
}  // namespace

void Recreate::complete() {
    std::vector<int> tasks;
    for (int task = 0; task < stops_.tasks; ++task)
        if (!plan_.is_placed(task)) tasks.push_back(task);
    order(tasks);
    blinks_ = false;
    for (const int task : tasks) fresh_.clear(), insert(task, stops_.prize[task], true);
}

bool Recreate::operator()(std::vector<int>& tasks, std::span<const int> gaps, double allowance) {
    Random& random = bench_.random;
    order(tasks);
    blinks_ = true;
    fresh_.assign(gaps.begin(), gaps.end());
    const bool ignores_prizes = stops_.has_prizes && random.one_in(kIgnorePrizesOneIn);
    const bool looks_everywhere = random.one_in(kEverywhereOneIn);
    if (!tasks.empty() && random.one_in(std::max(4, kNewRouteOneIn / count(stops_.kinds)))) {
        Place alone{kInfinity};
        try_alone(tasks[0], random.below(count(stops_.kinds)), alone);
        place(tasks[0], alone);
        if (alone.stop != 0) allowance -= alone.cost;
    }
    const bool is_limited = allowance < kInfinity;
    const double reserve = is_limited ? kReserve * std::max(allowance, 0.0) / std::max(1, count(tasks)) : 0;
    for (int i = 0; i < count(tasks); ++i) {
        const int task = tasks[i];
        if (plan_.is_placed(task)) continue;
        const double prize = ignores_prizes ? kInfinity : stops_.prize[task];
        const double cost =
            insert(task, std::min(prize, allowance - reserve * (count(tasks) - 1 - i)), looks_everywhere);
        if (!is_limited) continue;
        if (!plan_.is_placed(task)) return false;
        allowance -= cost;
    }
    if (ignores_prizes && random.one_in(2)) drop_unprofitable(tasks);
    return true;
}

// At random, the largest first, the farthest first or the nearest first, as 4 to 4 to 2 to 1.
void Recreate::order(std::vector<int>& tasks) {
    for (int i = count(tasks) - 1; i > 0; --i) std::swap(tasks[i], tasks[bench_.random.below(i + 1)]);
    const int rule = bench_.random.below(11);
    if (rule < 4) return;
    const auto rank = [&](int t) { return rule < 8 ? -stops_.bulk(t) : (rule < 10 ? -1 : 1) * stops_.round_trip(t); };
    for (int i = 1; i < count(tasks); ++i)  // stable, and quick on so few
        for (int j = i; j > 0 && rank(tasks[j]) < rank(tasks[j - 1]); --j) std::swap(tasks[j], tasks[j - 1]);
}

// Only a long leg can take a task more cheaply than its neighbours are far from it. So it looks beyond them only if it
// has found nothing that cheap.
double Recreate::insert(int task, double most, bool looks_everywhere) {
    ++turn_;
    entries_.resize(plan_.num_routes());
    Place best{most};
    const double reach = try_near(task, best);
    for (const int node : fresh_)
        if (const int r = plan_[node].route; r != kNone) try_after(task, node, entry_cost(task, r), best);
    for (int kind = 0; kind < count(stops_.kinds); ++kind) try_alone(task, kind, best);
    plan_.steps += 20 + count(fresh_) + count(stops_.kinds);
    if (looks_everywhere || best.cost > reach) try_everywhere(task, best);
    place(task, best);
    return best.cost;
}

void Recreate::place(int task, const Place& place) {
    if (place.stop == 0) return;
    const int after = place.kind == kNone ? place.after : plan_.start(plan_.empty_route(place.kind));
    plan_.insert(place.stop, after);
    fresh_.push_back(task);
    if (place.kind != kNone) fresh_.push_back(after);
}

inline double Recreate::entry_cost(int task, int r) {
    Entry& entry = entries_[r];
    if (std::exchange(entry.turn, turn_) == turn_) return entry.cost;
    const StopKind& kind = plan_.kind(r);
    if (!kind.serves[task] || plan_.route(r).size == 0) return entry.cost = kInfinity;
    const Value *load = plan_.load(r), *demand = stops_.demand(task);
    const double excess = stops_.excess(kind, [&](int l) { return load[l] + demand[l]; });
    return entry.cost = bench_.load_price * (excess - plan_.route(r).excess);
}

[[gnu::always_inline]] inline void Recreate::try_after(int task, int node, double entry, Place& best) {
    if (entry >= best.cost) return;
    const Visit& from = plan_[node];
    const StopKind& kind = plan_.kind(from.route);
    const int next = plan_[from.next].stop;
    for (int stop = stops_.first_stop(task), end = stops_.end_stop(task); stop < end; ++stop, ++plan_.steps) {
        const double detour = kind.distance(from.stop, stop) + kind.distance(stop, next) - from.leg;
        const double cost = entry + kind.distance_cost * detour;
        if (cost < best.cost && plan_.fits(stop, node) && !(blinks_ && bench_.random.one_in(kBlinkOneIn)))
            best = {cost, stop, node};
    }
}

// Returns the cost of the way to the last neighbour that it looked at.
inline double Recreate::try_near(int task, Place& best) {
    int left = kNear;
    for (const auto [other, apart] : stops_.neighbours(task)) {
        const Visit& visit = plan_[other];
        if (visit.route == kNone) continue;
        const double entry = entry_cost(task, visit.route);
        try_after(task, other, entry, best), try_after(task, visit.prev, entry, best);
        ++plan_.steps;
        if (--left == 0)
            return kReach * plan_.kind(visit.route).distance_cost * stops_.stretch(plan_.route(visit.route).kind) *
                   (apart + stops_.least_entry(task));
    }
    return -kInfinity;
}

void Recreate::try_everywhere(int task, Place& best) {
    for (int r = 0; r < plan_.num_routes(); ++r, ++plan_.steps) {
        const double entry = entry_cost(task, r);
        if (entry >= best.cost) continue;
        const StopKind& kind = plan_.kind(r);
        const int one = stops_.first_stop(task), other = stops_.turned(one);
        const Value ready = kind.trip ? std::min(kind.ready[one], kind.ready[other]) : 0;
        const Value due = kind.trip ? std::max(kind.due[one], kind.due[other]) : 0;
        for (int node = plan_.start(r); node != plan_.end(r) && plan_[node].earliest <= due; node = plan_[node].next)
            if (++plan_.steps, plan_[plan_[node].next].latest >= ready) try_after(task, node, entry, best);
    }
}

inline void Recreate::try_alone(int task, int k, Place& best) const {
    const StopKind& kind = stops_.kinds[k];
    const double opening = kind.fixed_cost - (plan_.lacks(k) ? stops_.dear : 0);
    if (opening >= best.cost || !kind.serves[task] || !plan_.can_open(k)) return;
    for (int stop = stops_.first_stop(task); stop < stops_.end_stop(task); ++stop) {
        const double cost = opening + kind.distance_cost * (kind.distance(0, stop) + kind.distance(stop, 0)) +
                            bench_.load_price * stops_.excess(kind, [&](int l) { return stops_.demand(task)[l]; });
        if (cost < best.cost && Plan::fits_alone(stop, kind)) best = {cost, stop, kNone, k};
    }
}

void Recreate::drop_unprofitable(std::span<const int> tasks) {
    for (const int task : tasks) {
        const Visit& visit = plan_[task];
        if (visit.route == kNone || !stops_.is_optional(task)) continue;
        const StopKind& kind = plan_.kind(visit.route);
        const Visit& before = plan_[visit.prev];
        const double detour = before.leg + visit.leg - kind.distance(before.stop, plan_[visit.next].stop);
        const double relief = bench_.load_price * std::min(plan_.route(visit.route).excess, stops_.bulk(task));
        if (kind.distance_cost * detour + relief > stops_.prize[task]) plan_.remove(task, task);
    }
}

}  // namespace bnp
