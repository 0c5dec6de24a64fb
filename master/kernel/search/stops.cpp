#include "stops.hpp"

#include <algorithm>
#include <cmath>

#include "random.hpp"

namespace bnp {

namespace {
constexpr int kMostNeighbours = 80;
constexpr int kSpacingNeighbours = 8;   // a street meets about six others, so this reaches past its corners
constexpr double kWaitingWeight = 0.2;  // against driving, as in Vidal and others (2013)
}  // namespace

Stops::Stops(std::span<const Value> task, std::span<const Value> demand, std::span<const double> prize,
             std::vector<StopKind> all_kinds, int fewest, int most, double dear)
    : tasks(count(prize)),
      loads(count(demand) / tasks),
      prize(prize),
      kinds(std::move(all_kinds)),
      fewest(fewest),
      most(most),
      dear(dear),
      task_(task),
      demand_(demand),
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
    const StopKind& guide = *std::ranges::max_element(
        kinds, {}, [](const StopKind& kind) { return std::ranges::count(kind.serves, true); });
    weigh_loads();
    measure_trips(guide);
    compare_roads(guide);
    find_neighbours(guide);
}

void Stops::weigh_loads() {
    bulk_.assign(tasks, 0);
    for (int l = 0; l < loads; ++l) {
        Value largest = 1;
        for (const StopKind& kind : kinds) largest = std::max(largest, kind.capacity[l]);
        share_.push_back(1 / double(largest));
        for (int t = 0; t < tasks; ++t) bulk_[t] += double(demand(t)[l]) * share_[l];
    }
}

void Stops::measure_trips(const StopKind& guide) {
    least_entry_.assign(tasks, guide.no_road), round_trip_.assign(tasks, kInfinity);
    for (int from = 0; from < count(task_); ++from)
        for (int to = 1; to < count(task_); ++to) {
            if (task(from) == task(to)) continue;
            least_entry_[task(to)] = std::min(least_entry_[task(to)], guide.distance(from, to));
        }
    for (int from = 1; from < count(task_) && is_reversible; ++from)
        for (int to = 1; to < count(task_); ++to) {
            const double there = guide.distance(from, to), back = guide.distance(turned(to), turned(from));
            const double entries = has_two_way_tasks ? least_entry(task(to)) - least_entry(task(from)) : 0;
            is_reversible &= task(from) == task(to) || there == back || std::abs(there - back - entries) < 1e-9 * there;
        }
    int reached = 0;
    for (int t = 0; t < tasks; ++t) {
        for (const StopKind& kind : kinds)
            for (int stop = first_stop(t); stop < end_stop(t); ++stop) {
                const double distance = kind.distance(0, stop) + kind.distance(stop, 0);
                if (distance < kind.no_road)
                    round_trip_[t] = std::min(round_trip_[t], kind.fixed_cost + kind.distance_cost * distance);
                has_waiting |= kind.trip && kind.ready[stop] > kind.ready[0] + kind.trip(0, stop);
            }
        if (round_trip_[t] < kInfinity) usual_route += round_trip_[t], ++reached;
    }
    usual_route = usual_route > 0 ? usual_route / reached : dear / tasks;
}

void Stops::compare_roads(const StopKind& guide) {
    for (const StopKind& kind : kinds) {
        double own = 0, usual = 0;
        for (int t = 1; t < tasks; ++t) {
            const int from = first_stop(t - 1), to = first_stop(t);
            if (std::max(kind.distance(from, to), guide.distance(from, to)) < kind.no_road)
                own += kind.distance(from, to), usual += guide.distance(from, to);
        }
        stretch_.push_back(own > 0 && usual > 0 ? own / usual : 1);
    }
}

void Stops::find_neighbours(const StopKind& guide) {
    double distances = 0, times = 0;
    for (int stop = 1; stop < count(task_) && has_waiting && guide.trip; ++stop)
        if (guide.distance(0, stop) < guide.no_road)
            distances += guide.distance(0, stop), times += double(guide.trip(0, stop));
    const double waiting_cost = times > 0 ? kWaitingWeight * distances / times : 0;
    const auto apart = [&](int from, int to) {
        const double distance = guide.distance(from, to) - least_entry(task(to));
        if (waiting_cost == 0) return distance;
        const Value trip = guide.trip(from, to);
        if (guide.ready[from] + trip > guide.due[to]) return distance + distances / tasks;
        return distance + waiting_cost * double(std::max<Value>(0, guide.ready[to] - guide.due[from] - trip));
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
            if (i < kSpacingNeighbours && others[i].first < guide.no_road / 2) spacing += others[i].first, ++spacings;
        }
    }
    spacing /= std::max(1, spacings);
}

}  // namespace bnp
