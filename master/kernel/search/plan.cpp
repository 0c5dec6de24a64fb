#include "plan.hpp"

#include <algorithm>

namespace bnp {

Plan::Plan(const Problem& problem)
    : problem_(problem),
      visits_(problem.tasks),
      width_(problem.loads.size + problem.most_lengths),
      used_of_(problem.types.size(), 0),
      visit_saved_(problem.tasks, false) {
    score_.faults = too_few_before_ = too_few_routes();
    for (int t = 0; t < problem.tasks; ++t) problem.is_optional(t) ? score_.cost += problem.prize[t] : ++score_.missing;
}

void Plan::append_stops(int first, int last, std::vector<int>& stops) const {
    for (int node = first;; node = visits_[node].next, ++steps) {
        if (is_task(node)) stops.push_back(visits_[node].stop);
        if (node == last) return;
    }
}

int Plan::empty_route(int type) {
    const int r = static_cast<int>(std::ranges::find(routes_, 0, &Route::size) - routes_.begin());
    if (r == num_routes()) {
        routes_.emplace_back(), route_saved_.push_back(false), sums_.resize(routes_.size() * width_);
        visits_.resize(end(r) + 1), visit_saved_.resize(visits_.size());
    }
    assign(r, type, {});
    return r;
}

void Plan::insert(int stop, int after) {
    const int task = problem_.task(stop), r = visits_[after].route, next = visits_[after].next;
    if (Route& route = edit_route(r); ++route.size == 1) count_route(route, 1);
    edit(task) = {.stop = stop, .route = r};
    carry(r, task, 1);
    link(after, task), link(task, next);
    retime(task, task);
}

void Plan::remove(int first, int last) {
    const int r = visits_[first].route, before = visits_[first].prev, after = visits_[last].next;
    Route& route = edit_route(r);
    const VehicleType& vehicle = type(r);
    for (int task = first; task != after; task = visits_[task].next) {
        Visit& visit = edit(task);
        route.cost -= visit.leg, route.driving -= visit.trip, add_lengths(visit, -1);
        route.faults -=
            (visit.leg >= problem_.penalty) + (vehicle.times && visit.earliest > vehicle.times.due[visit.stop]);
        carry(r, task, -1);
        visit.route = kNone;
        if (route.size == 1) count_route(route, -1);
        --route.size;
    }
    if (route.size == 0) return assign(r, route.type, {});
    link(before, after);
    retime(after, before);
}

void Plan::assign(int r, int new_type, std::span<const int> stops) {
    Route& route = edit_route(r);
    const VehicleType& vehicle = problem_.types[new_type];
    count_route(route, -1);
    route = {.type = new_type, .size = count(stops)};
    count_route(route, 1);
    std::fill_n(sums_.data() + r * width_, width_, 0);
    edit(start(r)) = {.route = r, .next = end(r), .earliest = vehicle.times ? vehicle.times.ready[0] : 0};
    edit(end(r)) = {.route = r, .prev = start(r), .latest = vehicle.times ? vehicle.times.due[0] : 0};
    if (stops.empty()) return;
    int last = start(r);
    for (const int stop : stops) {
        const int task = problem_.task(stop);
        edit(task) = {.stop = stop, .route = r};
        carry(r, task, 1);
        link(std::exchange(last, task), task);
    }
    link(last, end(r));
    retime(visits_[start(r)].next, last);
}

bool Plan::fits_alone(int stop, const VehicleType& type) {
    for (const Length& length : type.lengths)
        if (!length.fits(0, 0, stop, 0)) return false;
    const Times& times = type.times;
    if (!times) return true;
    const TimeSegment out = merge(times.at(0), times.trip(0, stop), times.at(stop));
    return times.fits(times.ready[0], 0, stop, 0, times.due[0]) &&
           !times.is_too_long(merge(out, times.trip(stop, 0), times.at(0)));
}

bool Plan::is_too_long_with(int stop, int after) const {
    const Visit& from = visits_[after];
    const Times& times = type(from.route).times;
    const Value in = times.trip(from.stop, stop), out = times.trip(stop, visits_[from.next].stop);
    const Value driving = routes_[from.route].driving - from.trip + in + out;
    if (driving > times.longest || (!problem_.has_waiting && times.first_end <= times.ready[0]))
        return driving > times.longest;
    TimeSegment route = merge(times.at(from.stop), in, times.at(stop));
    for (int node = from.prev; node != kNone; node = visits_[node].prev)
        route = merge(times.at(visits_[node].stop), visits_[node].trip, route);
    Value trip = out;
    for (int node = from.next; node != kNone; node = visits_[node].next)
        route = merge(route, std::exchange(trip, visits_[node].trip), times.at(visits_[node].stop));
    steps += routes_[from.route].size;
    return times.is_too_long(route);
}

Score Plan::score(int r) const {
    const Route& route = routes_[r];
    if (route.size == 0) return {};
    const VehicleType& vehicle = type(r);
    int faults =
        route.faults + vehicle.times.is_too_long({route.driving, visits_[end(r)].earliest, visits_[start(r)].latest});
    for (const Value* total = lengths(r); const Length& length : vehicle.lengths) faults += *total++ > length.longest;
    return {.cost = vehicle.fixed_cost + route.cost,
            .excess = route.excess,
            .overloaded = route.excess > 0,
            .faults = faults};
}

Score Plan::change() const {
    Score change{.faults = too_few_routes() - too_few_before_};
    for (const OldRoute& old : old_routes_) change.add(score(old.route), 1), change.add(old.score, -1);
    for (const auto& [node, old] : old_visits_)
        if (const int dropped = (old.route != kNone) - is_served(node); dropped != 0 && is_task(node))
            problem_.is_optional(node) ? change.cost += dropped * problem_.prize[node] : change.missing += dropped;
    return change;
}

void Plan::commit(const Score& change) {
    score_.add(change, 1);
    too_few_before_ = too_few_routes();
    forget();
}

void Plan::undo() {
    for (const auto& [node, old] : old_visits_) visits_[node] = old;
    auto old_sum = old_sums_.begin();
    for (const OldRoute& old : old_routes_) {
        count_route(routes_[old.route], -1), count_route(old.state, 1);
        routes_[old.route] = old.state;
        for (std::size_t i = 0; i < width_; ++i) sums_[old.route * width_ + i] = *old_sum++;
    }
    forget();
}

void Plan::forget() {
    steps += 4 * count(old_visits_);
    for (const auto& entry : old_visits_) visit_saved_[entry.first] = false;
    for (const OldRoute& old : old_routes_) route_saved_[old.route] = false;
    old_visits_.clear(), old_routes_.clear(), old_sums_.clear();
}

inline Visit& Plan::edit(int node) {
    if (!std::exchange(visit_saved_[node], true)) old_visits_.emplace_back(node, visits_[node]);
    return visits_[node];
}

// To be called before any of the route's visits is changed.
inline Route& Plan::edit_route(int r) {
    if (!std::exchange(route_saved_[r], true)) {
        old_routes_.push_back({r, routes_[r], score(r)});
        for (std::size_t i = 0; i < width_; ++i) old_sums_.push_back(sums_[r * width_ + i]);
    }
    return routes_[r];
}

inline void Plan::count_route(const Route& route, int times) {
    if (route.size > 0) used_ += times, used_of_[route.type] += times;
}

int Plan::too_few_routes() const {
    int lacking = std::max(0, problem_.fewest - used_);
    for (int k = 0; k < count(used_of_); ++k) lacking += std::max(0, problem_.types[k].fewest - used(k));
    return lacking;
}

inline void Plan::carry(int r, int task, int times) {
    Route& route = routes_[r];
    Value* load = sums_.data() + r * width_;
    route.excess = excess(r, [&](int l) { return load[l] += times * problem_.loads.of(task)(l); });
    route.faults += times * !type(r).serves[task];
    route.key ^= problem_.key(task);
}

inline void Plan::link(int from, int to) {
    Visit& visit = edit(from);
    Route& route = routes_[visit.route];
    const VehicleType& vehicle = type(visit.route);
    const int stop = visits_[to].stop;
    visit.next = to, edit(to).prev = from;
    const double leg = vehicle.cost(visit.stop, stop);
    route.faults += (leg >= problem_.penalty) - (visit.leg >= problem_.penalty);
    route.cost += leg - std::exchange(visit.leg, leg);
    if (vehicle.times) route.driving -= visit.trip, route.driving += visit.trip = vehicle.times.trip(visit.stop, stop);
    add_lengths(visit, -1), visit.leg_to = stop, add_lengths(visit, 1);
}

inline void Plan::add_lengths(const Visit& visit, int times) {
    if (problem_.most_lengths == 0 || visit.leg_to == kNone) return;
    Value* total = sums_.data() + visit.route * width_ + problem_.loads.size;
    for (const Length& length : type(visit.route).lengths) *total++ += times * length.leg(visit.stop, visit.leg_to);
}

// Forwards from `first` and backwards from `last`: through all between them, and on for as long as times change.
void Plan::retime(int first, int last) {
    const int r = visits_[first].route;
    const VehicleType& vehicle = type(r);
    if (!vehicle.times) return;
    const bool has_span = visits_[last].next != first;
    bool is_new = has_span;
    for (int node = first; node != kNone; is_new &= node != last, node = visits_[node].next, ++steps) {
        const Visit &visit = visits_[node], &before = visits_[visit.prev];
        const Value earliest = std::max(vehicle.times.ready[visit.stop], before.earliest + before.trip);
        if (earliest == visit.earliest && !is_new) break;
        routes_[r].faults +=
            (earliest > vehicle.times.due[visit.stop]) - (visit.earliest > vehicle.times.due[visit.stop]);
        edit(node).earliest = earliest;
    }
    is_new = has_span;
    for (int node = last; node != kNone; node = visits_[node].prev, ++steps) {
        const Visit& visit = visits_[node];
        const Value latest = std::min(vehicle.times.due[visit.stop], visits_[visit.next].latest - visit.trip);
        if (latest == visit.latest && !is_new && is_task(node)) break;
        edit(node).latest = latest;
        is_new &= node != first;
    }
}

}  // namespace bnp
