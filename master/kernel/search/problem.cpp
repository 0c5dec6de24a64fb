#include "problem.hpp"

#include <algorithm>
#include <cmath>

#include "random.hpp"

namespace bnp {

Problem::Problem(std::span<const Value> task, std::span<const double> prize, std::vector<VehicleType> all_types,
                 int fewest, int most, double penalty)
    : tasks(count(prize)),
      prize(prize),
      types(std::move(all_types)),
      fewest(fewest),
      most(most),
      penalty(penalty),
      task_(task),
      first_stop_(tasks + 1, count(task)),
      turned_(task.size(), 0) {
    for (int stop = count(task) - 1; stop > 0; --stop) first_stop_[task[stop]] = stop;
    Random random(0);
    for (int t = 0; t < tasks; ++t) {
        turned_[first_stop(t)] = end_stop(t) - 1, turned_[end_stop(t) - 1] = first_stop(t);
        keys_.push_back(random.word());
        has_prizes |= is_optional(t);
    }
    has_two_way_tasks = count(task) > tasks + 1;
    const VehicleType& guide = *std::ranges::max_element(
        types, {}, [](const VehicleType& type) { return std::ranges::count(type.serves, true); });
    for (const VehicleType& type : types) most_lengths = std::max(most_lengths, count(type.lengths));
    weigh_loads();
    measure_trips(guide);
    compare_roads(guide);
    find_neighbours(guide);
}

void Problem::weigh_loads() {
    bulk_.assign(tasks, 0);
    loads.size = count(types[0].demands), loads.demands.resize(std::size_t(tasks) * loads.size);
    for (int l = 0; l < loads.size; ++l) {
        Value largest = 1;
        for (const VehicleType& type : types) largest = std::max(largest, type.capacity[l]);
        loads.share.push_back(1 / double(largest));
        for (int t = 0; t < tasks; ++t) {
            loads.demands[std::size_t(t) * loads.size + l] = types[0].demands[l][t];
            bulk_[t] += double(loads.of(t)(l)) * loads.share[l];
        }
    }
}

void Problem::measure_trips(const VehicleType& guide) {
    least_entry_.assign(tasks, penalty), round_trip_.assign(tasks, kInfinity);
    for (int from = 0; from < count(task_); ++from)
        for (int to = 1; to < count(task_); ++to) {
            if (task(from) == task(to)) continue;
            least_entry_[task(to)] = std::min(least_entry_[task(to)], guide.cost(from, to));
        }
    for (int from = 1; from < count(task_) && is_reversible; ++from)
        for (int to = 1; to < count(task_); ++to) {
            const double there = guide.cost(from, to), back = guide.cost(turned(to), turned(from));
            const double entries = has_two_way_tasks ? least_entry(task(to)) - least_entry(task(from)) : 0;
            is_reversible &= task(from) == task(to) || there == back || std::abs(there - back - entries) < 1e-9 * there;
        }
    int reached = 0;
    for (int t = 0; t < tasks; ++t) {
        for (const VehicleType& type : types)
            for (int stop = first_stop(t); stop < end_stop(t); ++stop) {
                const double distance = type.cost(0, stop) + type.cost(stop, 0);
                if (distance < penalty) round_trip_[t] = std::min(round_trip_[t], type.fixed_cost + distance);
                has_waiting |= type.times && type.times.ready[stop] > type.times.ready[0] + type.times.trip(0, stop);
            }
        if (round_trip_[t] < kInfinity) usual_route += round_trip_[t], ++reached;
    }
    usual_route = usual_route > 0 ? usual_route / reached : penalty / tasks;
}

void Problem::compare_roads(const VehicleType& guide) {
    for (const VehicleType& type : types) {
        double own = 0, usual = 0;
        for (int t = 1; t < tasks; ++t) {
            const int from = first_stop(t - 1), to = first_stop(t);
            if (std::max(type.cost(from, to), guide.cost(from, to)) < penalty)
                own += type.cost(from, to), usual += guide.cost(from, to);
        }
        stretch_.push_back(own > 0 && usual > 0 ? own / usual : 1);
    }
}

void Problem::find_neighbours(const VehicleType& guide) {
    double distances = 0, times = 0;
    for (int stop = 1; stop < count(task_) && has_waiting && guide.times; ++stop)
        if (guide.cost(0, stop) < penalty) distances += guide.cost(0, stop), times += double(guide.times.trip(0, stop));
    const double waiting_cost = times > 0 ? kWaitingWeight * distances / times : 0;
    const auto apart = [&](int from, int to) {
        const double distance = guide.cost(from, to) - least_entry(task(to));
        if (waiting_cost == 0) return distance;
        const Value trip = guide.times.trip(from, to);
        if (guide.times.ready[from] + trip > guide.times.due[to]) return distance + distances / tasks;
        return distance +
               waiting_cost * double(std::max<Value>(0, guide.times.ready[to] - guide.times.due[from] - trip));
    };
    num_neighbours_ = std::min(tasks - 1, kMostNeighbours);
    std::vector<std::pair<float, int>> others;
    int spacings = 0;
    for (int t = 0; t < tasks; ++t) {
        others.clear();
        for (int u = 0; u < tasks; ++u) {
            double least = std::numeric_limits<float>::max();
            for (int own = first_stop(t); own < end_stop(t); ++own)
                for (int other = first_stop(u); other < end_stop(u); ++other)
                    least = std::min({least, apart(own, other), apart(other, own)});
            if (u != t) others.emplace_back(float(least), u);
        }
        std::nth_element(others.begin(), others.begin() + num_neighbours_, others.end());
        std::sort(others.begin(), others.begin() + num_neighbours_);
        for (int i = 0; i < num_neighbours_; ++i) {
            neighbours_.push_back({others[i].second, others[i].first});
            if (i < kSpacingNeighbours && others[i].first < penalty / 2) spacing += others[i].first, ++spacings;
        }
    }
    spacing /= std::max(1, spacings);
}

}  // namespace bnp
