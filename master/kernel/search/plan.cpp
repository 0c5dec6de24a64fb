#include "plan.hpp"

#include <algorithm>

namespace bnp {

Plan::Plan(const Stops& stops)
    : stops_(stops), visits_(stops.tasks), used_of_(stops.kinds.size(), 0), visit_saved_(stops.tasks, false) {
    score_.faults = too_few_before_ = too_few_routes();
    for (int t = 0; t < stops.tasks; ++t) stops.is_optional(t) ? score_.cost += stops.prize[t] : ++score_.missing;
}

void Plan::append_stops(int first, int last, std::vector<int>& stops) const {
    for (int node = first;; node = visits_[node].next, ++steps) {
        if (is_task(node)) stops.push_back(visits_[node].stop);
        if (node == last) return;
    }
}

int Plan::empty_route(int kind) {
    const int r = static_cast<int>(std::ranges::find(routes_, 0, &Route::size) - routes_.begin());
    if (r == num_routes()) {
        routes_.emplace_back(), route_saved_.push_back(false), loads_.resize(routes_.size() * stops_.loads);
        visits_.resize(end(r) + 1), visit_saved_.resize(visits_.size());
    }
    assign(r, kind, {});
    return r;
}

void Plan::insert(int stop, int after) {
    const int task = stops_.task(stop), r = visits_[after].route, next = visits_[after].next;
    if (Route& route = edit_route(r); ++route.size == 1) count_route(route, 1);
    edit(task) = {.stop = stop, .route = r};
    carry(r, task, 1);
    link(after, task), link(task, next);
    retime(task, task);
}

void Plan::remove(int first, int last) {
    const int r = visits_[first].route, before = visits_[first].prev, after = visits_[last].next;
    Route& route = edit_route(r);
    const StopKind& driver = kind(r);
    for (int task = first; task != after; task = visits_[task].next) {
        Visit& visit = edit(task);
        route.distance -= visit.leg, route.driving -= visit.trip, route.length -= visit.length;
        route.faults -= (visit.leg >= driver.no_road) + (driver.trip && visit.earliest > driver.due[visit.stop]);
        carry(r, task, -1);
        visit.route = kNone;
        if (route.size == 1) count_route(route, -1);
        --route.size;
    }
    if (route.size == 0) return assign(r, route.kind, {});
    link(before, after);
    retime(after, before);
}

void Plan::assign(int r, int new_kind, std::span<const int> stops) {
    Route& route = edit_route(r);
    const StopKind& driver = stops_.kinds[new_kind];
    count_route(route, -1);
    route = {.kind = new_kind, .size = count(stops)};
    count_route(route, 1);
    std::fill_n(loads_.begin() + std::ptrdiff_t(r) * stops_.loads, stops_.loads, 0);
    edit(start(r)) = {.route = r, .next = end(r), .earliest = driver.trip ? driver.ready[0] : 0};
    edit(end(r)) = {.route = r, .prev = start(r), .latest = driver.trip ? driver.due[0] : 0};
    if (stops.empty()) return;
    int last = start(r);
    for (const int stop : stops) {
        const int task = stops_.task(stop);
        edit(task) = {.stop = stop, .route = r};
        carry(r, task, 1);
        link(std::exchange(last, task), task);
    }
    link(last, end(r));
    retime(visits_[start(r)].next, last);
}

bool Plan::fits_alone(int stop, const StopKind& kind) {
    if (kind.length && kind.length(0, stop) + kind.length(stop, 0) > kind.longest_length) return false;
    if (!kind.trip) return true;
    const Value out = kind.trip(0, stop), back = kind.trip(stop, 0);
    const Value begins = std::max(kind.ready[stop], kind.ready[0] + out);
    const Value departs = std::min(kind.due[stop], kind.due[0] - back) - out;
    return begins <= kind.due[stop] && begins + back <= kind.due[0] &&
           kind.duration(out + back, departs, begins + back) <= kind.longest_duration;
}

Value Plan::duration_with(int stop, int after) const {
    const Visit& from = visits_[after];
    const int r = from.route;
    const StopKind& driver = kind(r);
    const Value in = driver.trip(from.stop, stop), out = driver.trip(stop, visits_[from.next].stop);
    const Value driving = routes_[r].driving - from.trip + in + out;
    if (driving > driver.longest_duration || (!stops_.has_waiting && driver.first_end <= driver.ready[0]))
        return driving;
    Value returns = std::max(driver.ready[stop], from.earliest + in) + out;
    for (int node = from.next; is_task(node); node = visits_[node].next, ++steps)
        returns = std::max(returns, driver.ready[visits_[node].stop]) + visits_[node].trip;
    Value departs = std::min(driver.due[stop], visits_[from.next].latest - out) - in;
    for (int node = after; is_task(node); node = visits_[node].prev, ++steps)
        departs = std::min(departs, driver.due[visits_[node].stop]) - visits_[visits_[node].prev].trip;
    return driver.duration(driving, departs, returns);
}

Score Plan::score(int r) const {
    const Route& route = routes_[r];
    if (route.size == 0) return {};
    const StopKind& driver = kind(r);
    const Value duration = driver.duration(route.driving, visits_[start(r)].latest, visits_[end(r)].earliest);
    return {.cost = driver.fixed_cost + driver.distance_cost * route.distance,
            .excess = route.excess,
            .overloaded = route.excess > 0,
            .faults = route.faults + (duration > driver.longest_duration) + (route.length > driver.longest_length)};
}

Score Plan::change() const {
    Score change{.faults = too_few_routes() - too_few_before_};
    for (const OldRoute& old : old_routes_) change.add(score(old.route), 1), change.add(old.score, -1);
    for (const auto& [node, old] : old_visits_)
        if (const int dropped = (old.route != kNone) - is_placed(node); dropped != 0 && is_task(node))
            stops_.is_optional(node) ? change.cost += dropped * stops_.prize[node] : change.missing += dropped;
    return change;
}

void Plan::commit(const Score& change) {
    score_.add(change, 1);
    too_few_before_ = too_few_routes();
    forget();
}

void Plan::undo() {
    for (const auto& [node, old] : old_visits_) visits_[node] = old;
    auto old_load = old_loads_.begin();
    for (const OldRoute& old : old_routes_) {
        count_route(routes_[old.route], -1), count_route(old.state, 1);
        routes_[old.route] = old.state;
        for (int l = 0; l < stops_.loads; ++l) loads_[std::size_t(old.route) * stops_.loads + l] = *old_load++;
    }
    forget();
}

void Plan::forget() {
    steps += 4 * count(old_visits_);
    for (const auto& entry : old_visits_) visit_saved_[entry.first] = false;
    for (const OldRoute& old : old_routes_) route_saved_[old.route] = false;
    old_visits_.clear(), old_routes_.clear(), old_loads_.clear();
}

inline Visit& Plan::edit(int node) {
    if (!std::exchange(visit_saved_[node], true)) old_visits_.emplace_back(node, visits_[node]);
    return visits_[node];
}

// To be called before any of the route's visits is changed.
inline Route& Plan::edit_route(int r) {
    if (!std::exchange(route_saved_[r], true)) {
        old_routes_.push_back({r, routes_[r], score(r)});
        for (int l = 0; l < stops_.loads; ++l) old_loads_.push_back(load(r)[l]);
    }
    return routes_[r];
}

inline void Plan::count_route(const Route& route, int times) {
    if (route.size > 0) used_ += times, used_of_[route.kind] += times;
}

int Plan::too_few_routes() const {
    int lacking = std::max(0, stops_.fewest - used_);
    for (int k = 0; k < count(used_of_); ++k) lacking += std::max(0, stops_.kinds[k].fewest - used(k));
    return lacking;
}

inline void Plan::carry(int r, int task, int times) {
    Route& route = routes_[r];
    Value* load = loads_.data() + std::size_t(r) * stops_.loads;
    route.excess = stops_.excess(kind(r), [&](int l) { return load[l] += times * stops_.demand(task)[l]; });
    route.faults += times * !kind(r).serves[task];
    route.key ^= stops_.key(task);
}

inline void Plan::link(int from, int to) {
    Visit& visit = edit(from);
    Route& route = routes_[visit.route];
    const StopKind& driver = kind(visit.route);
    const int stop = visits_[to].stop;
    visit.next = to, edit(to).prev = from;
    const double leg = driver.distance(visit.stop, stop);
    route.faults += (leg >= driver.no_road) - (visit.leg >= driver.no_road);
    route.distance += leg - std::exchange(visit.leg, leg);
    if (driver.trip) route.driving -= visit.trip, route.driving += visit.trip = driver.trip(visit.stop, stop);
    if (driver.length) route.length -= visit.length, route.length += visit.length = driver.length(visit.stop, stop);
}

// Forwards from `first` and backwards from `last`: through all between them, and on for as long as times change.
void Plan::retime(int first, int last) {
    const int r = visits_[first].route;
    const StopKind& driver = kind(r);
    if (!driver.trip) return;
    const bool has_span = visits_[last].next != first;
    bool is_new = has_span;
    for (int node = first; node != kNone; is_new &= node != last, node = visits_[node].next, ++steps) {
        const Visit &visit = visits_[node], &before = visits_[visit.prev];
        const Value earliest = std::max(driver.ready[visit.stop], before.earliest + before.trip);
        if (earliest == visit.earliest && !is_new) break;
        routes_[r].faults += (earliest > driver.due[visit.stop]) - (visit.earliest > driver.due[visit.stop]);
        edit(node).earliest = earliest;
    }
    is_new = has_span;
    for (int node = last; node != kNone; node = visits_[node].prev, ++steps) {
        const Visit& visit = visits_[node];
        const Value latest = std::min(driver.due[visit.stop], visits_[visit.next].latest - visit.trip);
        if (latest == visit.latest && !is_new && is_task(node)) break;
        edit(node).latest = latest;
        is_new &= node != first;
    }
}

}  // namespace bnp
