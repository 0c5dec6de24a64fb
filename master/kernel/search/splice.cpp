// Long routes, and above all routes along streets, meet themselves and each other in many places. There they can be cut
// and joined anew for next to nothing, which removing a few tasks at a time never achieves.
#include <algorithm>

#include "moves.hpp"

namespace bnp {

// The cheapest of the cuts that it is offered; of equals, any.
class Splice::Cheapest {
  public:
    Cheapest(Random& random, double most) : random_(random), least_(most) {}

    void offer(const Cut& offered, double cost) {
        if (cost > least_ + kTie) return;
        if (cost < least_ - kTie) least_ = cost, ties_ = 0;
        if (random_.one_in(++ties_)) cut = offered;
    }
    bool is_beaten_by(double cost) const { return cost <= least_ + kTie; }

    Cut cut;

  private:
    Random& random_;
    double least_;
    int ties_ = 0;
};

void Splice::operator()(int seed, double slack) {
    if (!plan_.is_served(seed)) return;
    const int one = state_.random.one_in(2) ? seed : plan_[seed].prev;
    const auto near = problem_.neighbours(seed);
    Cheapest any(state_.random, 0);
    for (const auto [task, apart] : near.first(std::min(kCutNeighbours, count(near))))
        for (const int other : {task, plan_[task].prev})
            for (const bool turned : {false, true})
                if (plan_.is_served(task) && is_promising({one, other, turned}, slack))
                    any.offer({one, other, turned}, 0);
    Cut cut = any.cut;
    if (cut.one == kNone) return;
    const int r = plan_[cut.one].route, s = plan_[cut.other].route;
    if (r != s) {
        swap_tails(cut);
        if (plan_.route(r).excess + plan_.route(s).excess > 0 && !problem_.has_waiting) rebalance(cut, r, s);
        return;
    }
    number(r);
    if (position_[cut.one] > position_[cut.other]) std::swap(cut.one, cut.other);
    cut.turned ? reverse(cut.one, cut.other, slack) : move_loop(cut.one, cut.other, slack);
}

void Splice::at_gaps(std::span<const int> gaps, double slack) {
    Cheapest any(state_.random, 0);
    for (int i = 0; i < count(gaps); ++i)
        for (const int other : gaps.first(i))
            if (const int r = plan_[gaps[i]].route, s = plan_[other].route; r != kNone && s != kNone && r != s)
                if (is_promising({gaps[i], other, false}, slack)) any.offer({gaps[i], other, false}, 0);
    if (any.cut.one != kNone) swap_tails(any.cut);
}

// Of the four legs alone, and as if one type drove them all.
inline double Splice::cost(const Cut& cut) const {
    const Visit &one = plan_[cut.one], &other = plan_[cut.other];
    const VehicleType& type = plan_.type(one.route);
    const int after_one = plan_[one.next].stop, after_other = plan_[other.next].stop;
    plan_.steps += 2;
    if (!cut.turned) return type.cost(one.stop, after_other) + type.cost(other.stop, after_one) - one.leg - other.leg;
    const int back = problem_.turned(other.stop), forth = problem_.turned(after_one);
    const double shifted = type.cost(forth, back) - type.cost(other.stop, after_one);  // costs of serving
    return type.cost(one.stop, back) + type.cost(forth, after_other) - one.leg - other.leg -
           (problem_.has_two_way_tasks && problem_.is_reversible ? shifted : 0);
}

inline bool Splice::is_promising(const Cut& cut, double slack) const {
    const Visit &one = plan_[cut.one], &other = plan_[cut.other];
    if (cut.one == cut.other) return false;
    if (one.route == other.route)
        return !problem_.has_waiting && cost(cut) <= slack + (cut.turned ? 0 : problem_.spacing);
    if (cut.turned) return problem_.is_reversible && !problem_.has_waiting && cost(cut) <= slack;
    const auto is_in_time = [&](const Visit& from, const Visit& to) {
        const VehicleType& type = plan_.type(from.route);
        return !type.times || !plan_.type(to.route).times ||
               from.earliest + type.times.trip(from.stop, to.stop) <= to.latest;
    };
    return cost(cut) <= slack && is_in_time(one, plan_[other.next]) && is_in_time(other, plan_[one.next]);
}

void Splice::append_turned(int first, int last, std::vector<int>& stops) const {
    const int before = count(stops);
    plan_.append_stops(first, last, stops);
    std::reverse(stops.begin() + before, stops.end());
    for (int i = before; i < count(stops); ++i) stops[i] = problem_.turned(stops[i]);
}

// Numbers the nodes of a route, and sums up its loads.
void Splice::number(int r) {
    const std::size_t loads = problem_.loads.size;
    position_.resize(plan_.num_nodes()), carried_.resize(position_.size() * loads);
    int before = plan_.start(r);
    position_[before] = 0;
    for (int task = plan_[before].next; plan_.is_task(task); before = task, task = plan_[task].next, ++plan_.steps) {
        position_[task] = position_[before] + 1;
        for (std::size_t l = 0; l < loads; ++l)
            carried_[task * loads + l] = merge(up_to(before), problem_.loads.of(task))(l);
    }
}

void Splice::reverse(int before, int last, double slack) {
    const int r = plan_[before].route;
    const VehicleType& type = plan_.type(r);
    first_.clear();
    plan_.append_stops(plan_.start(r), before, first_);
    append_turned(plan_[before].next, last, first_);
    plan_.append_stops(plan_[last].next, plan_.end(r), first_);
    double distance = type.cost(0, first_[0]) + type.cost(first_.back(), 0);
    for (int i = 1; i < count(first_); ++i) distance += type.cost(first_[i - 1], first_[i]);
    if (distance - plan_.route(r).cost <= slack) plan_.assign(r, plan_.route(r).type, first_);
}

// Closes the tasks after `before` up to `last` to a loop, and opens that elsewhere, into its own route or another.
void Splice::move_loop(int before, int last, double slack) {
    const int r = plan_[before].route, first = plan_[before].next, length = position_[last] - position_[before];
    const VehicleType& type = plan_.type(r);
    const auto inside = without(up_to(last), up_to(before));
    const double relief = plan_.route(r).excess - plan_.excess(r, without(plan_.load(r), inside));
    Cheapest best(state_.random, slack - cost({before, last, false}));
    for (int tail = first, head; tail != plan_[last].next; tail = plan_[tail].next) {
        if (tail != last && length > kMostOpenings && state_.random.below(length) >= kMostOpenings) continue;
        head = tail == last ? first : plan_[tail].next;
        const int out = plan_[tail].stop, in = plan_[head].stop;
        const double opened = type.cost(out, in);
        const auto near = problem_.neighbours(tail);
        for (const auto [task, apart] : near.first(std::min(kCutNeighbours, count(near)))) {
            const int s = plan_[task].route;
            if (++plan_.steps, s == kNone) continue;
            for (const int host : {task, plan_[task].prev}) {
                if (s == r && position_[host] >= position_[before] && position_[host] <= position_[last]) continue;
                const Visit& from = plan_[host];
                const int to = plan_[from.next].stop;
                double change = type.cost(from.stop, in) + type.cost(out, to) - from.leg - opened;
                if (++plan_.steps, s != r && best.is_beaten_by(change - state_.load_price * relief)) {
                    const double excess = plan_.excess(s, merge(plan_.load(s), inside));
                    change += state_.load_price * (excess - plan_.route(s).excess - relief);
                }
                best.offer({tail, host, false}, change);
            }
        }
    }
    const auto [tail, host, turned] = best.cut;
    if (tail == kNone) return;
    const int s = plan_[host].route;
    loop_.clear(), first_.clear(), second_.clear();
    if (tail != last) plan_.append_stops(plan_[tail].next, last, loop_);
    plan_.append_stops(first, tail, loop_);
    plan_.append_stops(plan_.start(r), before, first_);
    plan_.append_stops(plan_[last].next, plan_.end(r), first_);
    if (s != r) plan_.append_stops(plan_.start(s), plan_.end(s), second_);
    std::vector<int>& into = s == r ? first_ : second_;
    const auto position = plan_.is_task(host) ? std::ranges::find(into, plan_[host].stop) + 1 : into.begin();
    into.insert(position, loop_.begin(), loop_.end());
    plan_.assign(r, plan_.route(r).type, first_);
    if (s != r) plan_.assign(s, plan_.route(s).type, second_);
}

void Splice::swap_tails(const Cut& cut) {
    const int r = plan_[cut.one].route, s = plan_[cut.other].route;
    first_.clear(), second_.clear();
    plan_.append_stops(plan_.start(r), cut.one, first_);
    if (cut.turned) {
        append_turned(plan_.start(s), cut.other, first_);
        append_turned(plan_[cut.one].next, plan_.end(r), second_);
        plan_.append_stops(plan_[cut.other].next, plan_.end(s), second_);
    } else {
        plan_.append_stops(plan_[cut.other].next, plan_.end(s), first_);
        plan_.append_stops(plan_.start(s), cut.other, second_);
        plan_.append_stops(plan_[cut.one].next, plan_.end(r), second_);
    }
    plan_.assign(r, plan_.route(r).type, first_), plan_.assign(s, plan_.route(s).type, second_);
}

// After one exchange of tails has overloaded a route, looks for a second one that pays and does not just undo it.
void Splice::rebalance(const Cut& made, int r, int s) {
    if (plan_.route(r).size == 0 || plan_.route(s).size == 0) return;
    number(r), number(s);
    const double excess = plan_.route(r).excess + plan_.route(s).excess;
    Cheapest best(state_.random, 0);
    const auto offer = [&](const Cut& cut) {
        const double change = cost(cut) - state_.load_price * excess;
        if (!best.is_beaten_by(change)) return;
        const auto head = up_to(cut.other);
        const auto tail = without(plan_.load(s), head);
        const auto joined = merge(up_to(cut.one), [&](int l) { return cut.turned ? head(l) : tail(l); });
        const auto rest = without(merge(plan_.load(r), plan_.load(s)), joined);
        best.offer(cut, change + state_.load_price * (plan_.excess(r, joined) + plan_.excess(s, rest)));
    };
    for (int one = plan_[plan_.start(r)].next; plan_.is_task(one); one = plan_[one].next) {
        const auto near = problem_.neighbours(one);
        for (const auto [task, apart] : near.first(std::min(kCutNeighbours, count(near))))
            if (++plan_.steps, one != made.one && plan_[task].route == s)
                for (const int other : {task, plan_[task].prev}) {
                    offer({one, other, false});
                    if (problem_.is_reversible) offer({one, other, true});
                }
    }
    if (best.cut.one != kNone) swap_tails(best.cut);
}

}  // namespace bnp
