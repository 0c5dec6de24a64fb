// The routing model as the local search sees it; `master/model/` explains the fields. A *stop* is an activity.
#pragma once

#include "parameters.hpp"
#include "resources/length.hpp"
#include "resources/load.hpp"
#include "resources/times.hpp"

namespace bnp {

// Equal vehicles, with their resources. Stop 0 is their own depot.
struct VehicleType {
    Matrix<double> cost;  // the problem's `penalty` stands for a missing road
    double fixed_cost;
    int fewest, most;
    std::span<const bool> serves;
    std::vector<Value> capacity{};
    std::vector<Length> lengths{};
    Times times{};
    std::vector<std::span<const Value>> demands{};  // of each load; the problem takes those of the first type
};

// What follows from a problem's numbers is worked out once, for all searches.
class Problem {
  public:
    struct Neighbour {
        int task;
        float apart;
    };

    // `penalty` is more than any solution costs: the price of breaking a rule.
    Problem(std::span<const Value> task, std::span<const double> prize, std::vector<VehicleType> types, int fewest,
            int most, double penalty);

    int task(int stop) const { return static_cast<int>(task_[stop]); }
    int first_stop(int task) const { return first_stop_[task]; }
    int end_stop(int task) const { return first_stop_[task + 1]; }
    int turned(int stop) const { return turned_[stop]; }  // the other stop of its task, or else itself
    bool is_optional(int task) const { return prize[task] < kInfinity; }
    Word key(int task) const { return keys_[task]; }

    double bulk(int task) const { return bulk_[task]; }  // the share of a vehicle that it fills

    // The nearest other tasks in space and time, the nearest first.
    std::span<const Neighbour> neighbours(int task) const {
        return std::span(neighbours_).subspan(std::size_t(task) * num_neighbours_, num_neighbours_);
    }
    double least_entry(int task) const { return least_entry_[task]; }  // what any leg to it is long
    double round_trip(int task) const { return round_trip_[task]; }    // the cost of its cheapest route alone

    // How long the roads between tasks are for a type, against those that `neighbours` and `spacing` go by.
    double stretch(int type) const { return stretch_[type]; }

    const int tasks;
    const std::span<const double> prize;
    const std::vector<VehicleType> types;
    const int fewest, most;
    const double penalty;
    Loads loads;
    int most_lengths = 0;  // of any one type
    bool has_prizes = false, has_two_way_tasks = false;
    bool has_waiting = false;   // windows that set the order of the tasks
    bool is_reversible = true;  // between its first and last stop, a route is as long the other way round
    double spacing = 0;         // the usual distance between near tasks, beyond their least entries
    double usual_route = 0;     // the mean of `round_trip`; positive

  private:
    void weigh_loads();
    void measure_trips(const VehicleType& guide);
    void compare_roads(const VehicleType& guide);
    void find_neighbours(const VehicleType& guide);

    std::span<const Value> task_;
    std::vector<int> first_stop_, turned_;
    std::vector<Word> keys_;
    std::vector<double> bulk_, least_entry_, round_trip_, stretch_;
    std::vector<Neighbour> neighbours_;
    int num_neighbours_ = 0;
};

}  // namespace bnp
