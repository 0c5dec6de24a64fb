// The changes that a local search tries on a plan. Each leaves it to the caller to keep the change or take it back.
#pragma once

#include "plan.hpp"
#include "random.hpp"

namespace bnp {

// What every move works with.
struct Workbench {
    const Stops& stops;
    Plan plan;
    Random random;
    double load_price;  // for a vehicle's worth of excess
};

// Removes strings of tasks near a seed (Christiaens and Vanden Berghe 2020). In `ruin.cpp`.
class Ruin {
  public:
    // The tasks to put back: those removed, and some near ones that were left out before.
    std::vector<int>& operator()(Workbench& bench, int seed);

    std::vector<int> gaps;  // the nodes after which tasks were removed

  private:
    void remove_string(Workbench& bench, int task, double longest);
    void remove(Plan& plan, int first, int length);

    std::vector<int> removed_;
};

// Puts each task at its cheapest place, now and then overlooking one. In `recreate.cpp`.
class Recreate {
  public:
    explicit Recreate(Workbench& bench) : bench_(bench), stops_(bench.stops), plan_(bench.plan) {}

    // For a first solution: looks at every place, and takes no chances.
    void complete();
    // Gives up, and returns false, once the tasks are unlikely to go in for less than `allowance` together.
    bool operator()(std::vector<int>& tasks, std::span<const int> gaps, double allowance);

  private:
    struct Place {
        double cost;
        int stop = 0, after = kNone;
        int kind = kNone;  // of a new route
    };
    struct Entry {
        std::int64_t turn = kNone;
        double cost = 0;
    };

    void order(std::vector<int>& tasks);
    double insert(int task, double most, bool looks_everywhere);
    void place(int task, const Place& place);
    double entry_cost(int task, int r);
    void try_after(int task, int node, double entry, Place& best);
    double try_near(int task, Place& best);
    void try_everywhere(int task, Place& best);
    void try_alone(int task, int kind, Place& best) const;
    void drop_unprofitable(std::span<const int> tasks);

    Workbench& bench_;
    const Stops& stops_;
    Plan& plan_;
    std::vector<int> fresh_;      // nodes whose legs are new, and may be long
    std::vector<Entry> entries_;  // for each route, what it costs to load the task of this turn
    std::int64_t turn_ = 0;
    bool blinks_ = false;
};

// Cuts two legs near a seed and joins the pieces the other way, whatever their length. In `splice.cpp`.
class Splice {
  public:
    explicit Splice(Workbench& bench) : bench_(bench), stops_(bench.stops), plan_(bench.plan) {}

    // Changes nothing if it sees no way that could cost less than `slack`.
    void operator()(int seed, double slack);
    // Lets two ruined routes exchange their tails, at gaps where there is time for it now.
    void at_gaps(std::span<const int> gaps, double slack);

  private:
    // The legs after two nodes. Straight, each node gets the other's successor; turned, the two nodes are joined.
    struct Cut {
        int one = kNone, other = kNone;
        bool turned = false;
    };
    class Cheapest;

    double cost(const Cut& cut) const;
    bool is_promising(const Cut& cut, double slack) const;
    void append_turned(int first, int last, std::vector<int>& stops) const;
    void reverse(int before, int last, double slack);
    void move_loop(int before, int last, double slack);
    void swap_tails(const Cut& cut);
    void rebalance(const Cut& made, int one, int other);
    void number(int r);

    Workbench& bench_;
    const Stops& stops_;
    Plan& plan_;
    std::vector<int> first_, second_, loop_, position_;
    std::vector<Value> carried_;  // by node and load: from the start up to and with the node
};

// Gives one task of an overloaded route to another route, where that pays most. In `handover.cpp`.
void hand_over(Workbench& bench, int r);

// Changes which kind of vehicle drives a route. In `refit.cpp`.
class Refit {
  public:
    explicit Refit(Workbench& bench) : bench_(bench), stops_(bench.stops), plan_(bench.plan) {}

    // Gives a route any other kind, and adds the tasks that it has no room for then to `removed`.
    void shake(int r, std::vector<int>& removed);
    // Gives the changed routes the kinds that suit them best.
    void settle();

  private:
    double estimate(int r, int kind) const;
    bool is_free(int from, int to) const;
    int any_route_of(int kind);
    void give(int r, int kind);
    void try_kinds(int r, int kind, int partner);

    Workbench& bench_;
    const Stops& stops_;
    Plan& plan_;
    std::vector<int> scratch_;
};

}  // namespace bnp
