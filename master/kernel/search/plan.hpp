// The solution that a local search works on: routes as linked lists, with a journal that takes changes back.
//
// A plan may break any rule but the most vehicles, and counts how. Node `t` is task `t`; each route has two more nodes,
// for its start and its end.
#pragma once

#include "problem.hpp"

namespace bnp {

// A node in a route, with the leg to the next one.
struct alignas(64) Visit {
    int stop = 0, route = kNone, prev = kNone, next = kNone;
    int leg_to = kNone;              // the stop at which the leg ends
    double leg = 0;                  // its cost
    Value trip = 0;                  // its time
    Value earliest = 0, latest = 0;  // starts of service that the visits before, and after, allow
};

// The totals of a route. `Plan` holds its loads and lengths, of which there may be any number.
struct Route {
    int type = 0, size = 0;
    int faults = 0;  // missing roads, late visits, and tasks that the type may not do
    double cost = 0, excess = 0;
    Value driving = 0;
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

    explicit Plan(const Problem& problem);

    const Visit& operator[](int node) const { return visits_[node]; }
    const Route& route(int r) const { return routes_[r]; }
    const VehicleType& type(int r) const { return problem_.types[routes_[r].type]; }
    LoadSegment load(int r) const { return {sums_.data() + r * width_}; }
    double excess(int r, auto load) const { return problem_.loads.excess(type(r).capacity, load); }
    int num_routes() const { return count(routes_); }  // some may be empty
    int num_nodes() const { return count(visits_); }
    int start(int r) const { return problem_.tasks + 2 * r; }
    int end(int r) const { return start(r) + 1; }
    bool is_task(int node) const { return node < problem_.tasks; }
    bool is_served(int task) const { return visits_[task].route != kNone; }
    // Appends the stops of the tasks from one node to a later one, both included.
    void append_stops(int first, int last, std::vector<int>& stops) const;

    int used() const { return used_; }
    int used(int type) const { return used_of_[type]; }
    bool can_open(int type) const { return used_ < problem_.most && used(type) < problem_.types[type].most; }
    bool lacks(int type) const { return used_ < problem_.fewest || used(type) < problem_.types[type].fewest; }

    int empty_route(int type);
    void insert(int stop, int after);
    void remove(int first, int last);  // the tasks from one to the other
    // Gives a route new stops. Each task that it loses must be given to another route by a further call.
    void assign(int r, int type, std::span<const int> stops);

    // Whether the lengths and the times allow a stop after a node, or alone in a route.
    bool fits(int stop, int after) const;
    static bool fits_alone(int stop, const VehicleType& type);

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
    void add_lengths(const Visit& visit, int times);
    bool is_too_long_with(int stop, int after) const;
    const Value* lengths(int r) const { return load(r).amounts + problem_.loads.size; }

    const Problem& problem_;
    std::vector<Visit> visits_;
    std::vector<Route> routes_;
    const std::size_t width_;
    std::vector<Value> sums_, old_sums_;  // for each route its loads, and then its lengths
    std::vector<int> used_of_;
    int used_ = 0, too_few_before_ = 0;
    Score score_;
    Journal<Visit> old_visits_;
    std::vector<OldRoute> old_routes_;
    std::vector<int> visit_saved_, route_saved_;
};

inline bool Plan::fits(int stop, int after) const {
    const Visit &from = visits_[after], &to = visits_[from.next];
    const VehicleType& vehicle = type(from.route);
    for (const Value* total = lengths(from.route); const Length& length : vehicle.lengths)
        if (!length.fits(*total++ - length.leg(from.stop, to.stop), from.stop, stop, to.stop)) return false;
    if (!vehicle.times) return true;
    return vehicle.times.fits(from.earliest, from.stop, stop, to.stop, to.latest) &&
           (vehicle.times.longest == kNoLimit || !is_too_long_with(stop, after));
}

}  // namespace bnp
