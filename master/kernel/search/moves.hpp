// The changes that a local search tries on a plan. Each leaves it to the caller to keep the change or take it back.
#pragma once

#include "plan.hpp"
#include "random.hpp"

namespace bnp {

// What every move works with.
struct SearchState {
    const Problem& problem;
    Plan plan;
    Random random;
    double load_price;  // for a vehicle's worth of excess
};

// Removes strings of tasks near a seed (Christiaens and Vanden Berghe 2020). In `ruin.cpp`.
class Ruin {
  public:
    // The tasks to put back: those removed, and some near ones that were left out before.
    std::vector<int>& operator()(SearchState& state, int seed);

    std::vector<int> gaps;  // the nodes after which tasks were removed

  private:
    void remove_string(SearchState& state, int task, double longest);
    void remove(Plan& plan, int first, int length);

    std::vector<int> removed_;
};

// Puts each task at its cheapest position, now and then overlooking one. In `recreate.cpp`.
class Recreate {
  public:
    explicit Recreate(SearchState& state) : state_(state), problem_(state.problem), plan_(state.plan) {}

    // For a first solution: looks at every position, and takes no chances.
    void complete();
    // Gives up, and returns false, once the tasks are unlikely to go in for less than `allowance` together.
    bool operator()(std::vector<int>& tasks, std::span<const int> gaps, double allowance);

  private:
    struct Insertion {
        double cost;
        int stop = 0, after = kNone;
        int type = kNone;  // of a new route
    };
    struct Entry {
        std::int64_t turn = kNone;
        double cost = 0;
    };

    void order(std::vector<int>& tasks);
    double insert(int task, double most, bool looks_everywhere);
    void apply(int task, const Insertion& chosen);
    double entry_cost(int task, int r);
    void try_after(int task, int node, double entry, Insertion& best);
    double try_near(int task, Insertion& best);
    void try_everywhere(int task, Insertion& best);
    void try_alone(int task, int type, Insertion& best) const;
    void drop_unprofitable(std::span<const int> tasks);

    SearchState& state_;
    const Problem& problem_;
    Plan& plan_;
    std::vector<int> fresh_;      // nodes whose legs are new, and may be long
    std::vector<Entry> entries_;  // for each route, what it costs to load the task of this turn
    std::int64_t turn_ = 0;
    bool blinks_ = false;
};

// Cuts two legs near a seed and joins the pieces the other way, whatever their length. In `splice.cpp`.
class Splice {
  public:
    explicit Splice(SearchState& state) : state_(state), problem_(state.problem), plan_(state.plan) {}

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
    LoadSegment up_to(int node) const { return {carried_.data() + std::size_t(node) * problem_.loads.size}; }

    SearchState& state_;
    const Problem& problem_;
    Plan& plan_;
    std::vector<int> first_, second_, loop_, position_;
    std::vector<Value> carried_;  // by node and load: from the start up to and with the node
};

// Gives one task of an overloaded route to another route, where that pays most. In `handover.cpp`.
void hand_over(SearchState& state, int r);

// Changes which vehicle type drives a route. In `reassign.cpp`.
class Reassign {
  public:
    explicit Reassign(SearchState& state) : state_(state), problem_(state.problem), plan_(state.plan) {}

    // Gives a route any other type, and adds the tasks that it has no room for then to `removed`.
    void shake(int r, std::vector<int>& removed);
    // Gives the changed routes the types that suit them best.
    void settle();

  private:
    double estimate(int r, int type) const;
    bool is_free(int from, int to) const;
    int any_route_of(int type);
    void give(int r, int type);
    void try_types(int r, int type, int partner);

    SearchState& state_;
    const Problem& problem_;
    Plan& plan_;
    std::vector<int> scratch_;
};

}  // namespace bnp
