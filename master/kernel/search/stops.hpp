// A routing problem as the local search sees it. `local_search/problem.py` explains the fields.
#pragma once

#include <algorithm>

#include "types.hpp"

namespace bnp {

constexpr Value kNoLimit = std::numeric_limits<Value>::max();

// A view of a square array.
template <class T>
struct Matrix {
    const T* data = nullptr;
    std::size_t size = 0;

    T operator()(int from, int to) const { return data[from * size + to]; }
    explicit operator bool() const { return data != nullptr; }
};

// Stop 0 is the kind's own depot.
struct StopKind {
    Matrix<double> distance;
    double no_road;  // stands for infinity in `distance`
    double fixed_cost, distance_cost;
    std::span<const Value> capacity;
    int fewest, most;
    std::span<const bool> serves;
    Matrix<Value> trip, length;  // either may be missing
    std::span<const Value> ready, due;
    Value last_start, first_end, longest_duration, longest_length;

    // The shortest time from start to end, given the latest departure and the earliest return that the stops allow.
    Value duration(Value driving, Value departs, Value returns) const {
        return std::max(driving, std::max(returns, first_end) - std::min(departs, last_start));
    }
};

// What follows from a problem's numbers is worked out once, for all searches.
class Stops {
  public:
    struct Neighbour {
        int task;
        float apart;
    };

    // `dear` is more than any solution costs: the price of breaking a rule.
    Stops(std::span<const Value> task, std::span<const Value> demand, std::span<const double> prize,
          std::vector<StopKind> kinds, int fewest, int most, double dear);

    int task(int stop) const { return static_cast<int>(task_[stop]); }
    int first_stop(int task) const { return first_stop_[task]; }
    int end_stop(int task) const { return first_stop_[task + 1]; }
    int turned(int stop) const { return turned_[stop]; }  // the other stop of its task, or else itself
    const Value* demand(int task) const { return demand_.data() + std::size_t(task) * loads; }
    bool is_optional(int task) const { return prize[task] < kInfinity; }
    Word key(int task) const { return keys_[task]; }

    // By how many vehicles' worth the loads `load(0)`, `load(1)`, ... are too much for a kind.
    template <class Load>
    double excess(const StopKind& kind, Load load) const {
        double sum = 0;
        for (int l = 0; l < loads; ++l)
            if (const Value over = load(l) - kind.capacity[l]; over > 0) sum += double(over) * share_[l];
        return sum;
    }
    double bulk(int task) const { return bulk_[task]; }  // the share of a vehicle that it fills

    // The nearest other tasks in space and time, the nearest first.
    std::span<const Neighbour> neighbours(int task) const {
        return std::span(neighbours_).subspan(std::size_t(task) * num_neighbours_, num_neighbours_);
    }
    double least_entry(int task) const { return least_entry_[task]; }  // what any leg to it is long
    double round_trip(int task) const { return round_trip_[task]; }    // the cost of its cheapest route alone

    // How long the roads between tasks are for a kind, against those that `neighbours` and `spacing` go by.
    double stretch(int kind) const { return stretch_[kind]; }

    const int tasks, loads;
    const std::span<const double> prize;
    const std::vector<StopKind> kinds;
    const int fewest, most;
    const double dear;
    bool has_prizes = false, has_two_way_tasks = false;
    bool has_waiting = false;   // windows that set the order of the tasks
    bool is_reversible = true;  // between its first and last stop, a route is as long the other way round
    double spacing = 0;         // the usual distance between near tasks, beyond their least entries
    double usual_route = 0;     // the mean of `round_trip`; positive

  private:
    void weigh_loads();
    void measure_trips(const StopKind& guide);
    void compare_roads(const StopKind& guide);
    void find_neighbours(const StopKind& guide);

    std::span<const Value> task_, demand_;
    std::vector<int> first_stop_, turned_;
    std::vector<Word> keys_;
    std::vector<double> share_, bulk_, least_entry_, round_trip_, stretch_;
    std::vector<Neighbour> neighbours_;
    int num_neighbours_ = 0;
};

}  // namespace bnp
