// The solution that a local search works on: routes as linked lists, with a journal that takes changes back.
//
// A plan may break any rule but the most vehicles, and counts how. Node `t` is task `t`; each route has two more nodes,
// for its start and its end.
#pragma once

#include "stops.hpp"

namespace bnp {

struct alignas(64) Visit {
    int stop = 0, route = kNone, prev = kNone, next = kNone;
    double leg = 0;  // the distance to the next visit; `trip` and `length` likewise
    Value trip = 0, length = 0;
    Value earliest = 0, latest = 0;  // starts of service that the visits before, and after, allow
};

struct Route {
    int kind = 0, size = 0;
    int faults = 0;  // missing roads, late visits, and tasks that the kind may not do
    double distance = 0, excess = 0;
    Value driving = 0, length = 0;
    Word key = 0;  // of the set of its tasks
};

// Of a route, a plan, or a change to one.
struct Score {
    double cost = 0, excess = 0;
    int overloaded = 0, faults = 0, missing = 0;  // routes, broken rules, and tasks that must be done

    bool is_feasible() const { return overloaded + faults + missing == 0; }
    void add(const Score& other, int times) {
        cost += times * other.cost, excess += times * other.excess;
        overloaded += times * other.overloaded, faults += times * other.faults, missing += times * other.missing;
    }
};

class Plan {
  public:
    template <class T>
    using Journal = std::vector<std::pair<int, T>>;

    explicit Plan(const Stops& stops);

    const Visit& operator[](int node) const { return visits_[node]; }
    const Route& route(int r) const { return routes_[r]; }
    const StopKind& kind(int r) const { return stops_.kinds[routes_[r].kind]; }
    const Value* load(int r) const { return loads_.data() + std::size_t(r) * stops_.loads; }
    int num_routes() const { return count(routes_); }  // some may be empty
    int num_nodes() const { return count(visits_); }
    int start(int r) const { return stops_.tasks + 2 * r; }
    int end(int r) const { return start(r) + 1; }
    bool is_task(int node) const { return node < stops_.tasks; }
    bool is_placed(int task) const { return visits_[task].route != kNone; }
    // Appends the stops of the tasks from one node to a later one, both included.
    void append_stops(int first, int last, std::vector<int>& stops) const;

    int used() const { return used_; }
    int used(int kind) const { return used_of_[kind]; }
    bool can_open(int kind) const { return used_ < stops_.most && used(kind) < stops_.kinds[kind].most; }
    bool lacks(int kind) const { return used_ < stops_.fewest || used(kind) < stops_.kinds[kind].fewest; }

    int empty_route(int kind);
    void insert(int stop, int after);
    void remove(int first, int last);  // the tasks from one to the other
    // Gives a route new stops. Each task that it loses must be given to another route by a further call.
    void assign(int r, int kind, std::span<const int> stops);

    // Whether the windows and the limits on length and duration allow a stop after a node, or alone in a route.
    bool fits(int stop, int after) const;
    static bool fits_alone(int stop, const StopKind& kind);

    Score score(int r) const;
    const Score& score() const { return score_; }  // as of the last `commit`
    Score change() const;                          // since then
    const Journal<Visit>& changed_visits() const { return old_visits_; }
    int num_changed_routes() const { return count(old_routes_); }
    int changed_route(int i) const { return old_routes_[i].route; }
    bool is_changed(int r) const { return route_saved_[r]; }
    void commit(const Score& change);
    void undo();

    mutable std::int64_t steps = 0;  // a count of the work done on it

  private:
    struct OldRoute {
        int route;
        Route state;
        Score score;
    };

    Visit& edit(int node);
    Route& edit_route(int r);
    void forget();
    void count_route(const Route& route, int times);
    int too_few_routes() const;
    void carry(int r, int task, int times);
    void link(int from, int to);
    void retime(int first, int last);
    Value duration_with(int stop, int after) const;

    const Stops& stops_;
    std::vector<Visit> visits_;
    std::vector<Route> routes_;
    std::vector<Value> loads_, old_loads_;
    std::vector<int> used_of_;
    int used_ = 0, too_few_before_ = 0;
    Score score_;
    Journal<Visit> old_visits_;
    std::vector<OldRoute> old_routes_;
    std::vector<int> visit_saved_, route_saved_;
};

inline bool Plan::fits(int stop, int after) const {
    const Visit &from = visits_[after], &to = visits_[from.next];
    const Route& route = routes_[from.route];
    const StopKind& kind = stops_.kinds[route.kind];
    if (kind.length &&
        route.length - from.length + kind.length(from.stop, stop) + kind.length(stop, to.stop) > kind.longest_length)
        return false;
    if (!kind.trip) return true;
    if (from.earliest > kind.due[stop] || kind.ready[stop] > to.latest) return false;
    const Value begins = std::max(kind.ready[stop], from.earliest + kind.trip(from.stop, stop));
    if (begins > kind.due[stop] || begins + kind.trip(stop, to.stop) > to.latest) return false;
    return kind.longest_duration == kNoLimit || duration_with(stop, after) <= kind.longest_duration;
}

}  // namespace bnp
