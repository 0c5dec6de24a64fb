#include "annealing.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace bnp {

namespace {

struct Tuning {
    double mean_removed, cold_heat, warm_heat, last_heat;  // heats in mean arcs; a warm run has a start
};

constexpr Tuning kCustomers{10, 3, 0.6, 0.02}, kStreets{7, 0.6, 0.4, 0.1};
constexpr double kLongestString = 12;
constexpr int kBlinkOneIn = 64;
constexpr int kMostNeighbours = 100;

struct Route {
    std::vector<int> stops{0, 0};  // with the depot at both ends
    std::vector<Value> earliest, latest;
    Value load = 0;
    double cost = 0;

    int size() const { return count(stops) - 2; }
};

// Windows always hold. Excess load and a wrong number of routes are penalised.
class Annealer {
  public:
    Annealer(const Stops& data, std::uint64_t seed)
        : data_(data),
          tuning_(data.ways == 2 ? kStreets : kCustomers),
          size_(1 + data.tasks * data.ways),
          timed_(!data.trip.empty()),
          random_(seed),
          route_of_(data.tasks, kNone),
          neighbours_(data.tasks),
          into_(data.distance.size()) {
        for (std::size_t i = 0; i < size_; ++i)
            for (std::size_t j = 0; j < size_; ++j) into_[j * size_ + i] = data.distance[i * size_ + j];
        for (std::size_t i = 1; i < size_; ++i)
            depot_trip_ += (distance(0, int(i)) + distance(int(i), 0)) / double(size_ - 1);
        depot_trip_ = std::max(depot_trip_, 1e-9);
        load_price_ = 4 * depot_trip_ / double(std::max<Value>(1, data.capacity));
    }

    Ragged run(const Ragged& start, std::int64_t iterations, Meter& meter) {
        for (int r = 0; r < start.size(); ++r) {
            Route& route = routes_.emplace_back();
            route.stops.insert(route.stops.begin() + 1, start[r].begin(), start[r].end());
            for (const auto stop : start[r]) route_of_[task(int(stop))] = r;
            if (!update(route)) remove(r, 1, route.size() + 1);
        }
        removed_.clear();
        for (int t = 0; t < data_.tasks; ++t)
            if (route_of_[t] == kNone) removed_.push_back(t);
        recreate();
        Score current = score();
        keep_if_best(current);
        const double mean_arc = std::max(current.cost, 0.1 * depot_trip_) / (data_.tasks + current.routes);
        const double heat = start.size() > 0 ? tuning_.warm_heat : tuning_.cold_heat;
        double temperature = heat * mean_arc;
        const double cooling = std::pow(tuning_.last_heat / heat, 1.0 / double(std::max<std::int64_t>(1, iterations)));
        for (std::int64_t i = 1, light = 0; i <= iterations; ++i, temperature *= cooling) {
            meter.effort += 10 * data_.tasks;
            meter.poll();
            saved_ = 0;
            ruin(current.routes);
            recreate();
            if (data_.ways == 2) rejoin();
            const Score next = score();
            keep_if_best(next);
            if (penalised(next) < penalised(current) - temperature * std::log(uniform()))
                current = next;
            else
                undo();
            light += current.excess == 0;
            if (i % 100 == 0) adapt_load_price(std::exchange(light, 0));
        }
        if (best.size() == 0) shed_excess();
        return best;
    }

    Ragged best;

  private:
    struct Score {
        double cost = 0, excess = 0;
        int routes = 0, faults = 0;
    };

    int task(int stop) const { return (stop - 1) / data_.ways; }
    double distance(int from, int to) const { return data_.distance[from * size_ + to]; }
    Value trip(int from, int to) const { return data_.trip[from * size_ + to]; }
    static int other_way(int stop) { return stop ? ((stop - 1) ^ 1) + 1 : 0; }
    double uniform() { return (double(random_() >> 11) + 0.5) * 0x1p-53; }
    int below(int end) { return static_cast<int>(random_() % static_cast<unsigned>(end)); }
    double excess(Value load) const { return double(std::max<Value>(0, load - data_.capacity)); }
    double penalised(const Score& s) const { return s.cost + load_price_ * s.excess + 100 * depot_trip_ * s.faults; }
    int wrong_routes(int routes) const {
        return std::max({0, routes - data_.most_routes, data_.fewest_routes - routes});
    }

    void adapt_load_price(std::int64_t light) {
        const double natural = depot_trip_ / double(std::max<Value>(1, data_.capacity));
        load_price_ = std::clamp(load_price_ * (light < 25 ? 1.1 : 0.93), natural / 10, natural * 1e4);
    }

    // The last resort of a search that was too short to find the price of load.
    void shed_excess() {
        saved_ = 0, load_price_ = 1e3 * depot_trip_;
        removed_.clear();
        for (int r = 0; r < count(routes_); ++r)
            while (routes_[r].load > data_.capacity) remove(r, 1, 2);
        recreate();
        keep_if_best(score());
    }

    // Whether the route meets its windows.
    bool update(Route& route) const {
        const std::vector<int>& stops = route.stops;
        route.cost = 0, route.load = 0;
        for (int i = 1; i < count(stops); ++i) route.cost += distance(stops[i - 1], stops[i]);
        for (int i = 1; i <= route.size(); ++i) route.load += data_.demand[task(stops[i])];
        if (!timed_) return true;
        route.earliest.assign(stops.size(), data_.ready[0]), route.latest.assign(stops.size(), data_.due[0]);
        for (int i = 1; i < count(stops) && route.size() > 0; ++i) {
            route.earliest[i] = std::max(data_.ready[stops[i]], route.earliest[i - 1] + trip(stops[i - 1], stops[i]));
            if (route.earliest[i] > data_.due[stops[i]]) return false;
        }
        for (int i = route.size(); i > 0; --i)
            route.latest[i] = std::min(data_.due[stops[i]], route.latest[i + 1] - trip(stops[i], stops[i + 1]));
        return true;
    }

    Score score() const {
        Score total;
        int placed = 0;
        for (const Route& route : routes_)
            if (route.size() > 0)
                total.cost += route.cost, total.excess += excess(route.load), ++total.routes, placed += route.size();
        total.faults = wrong_routes(total.routes) + 2 * (data_.tasks - placed);
        return total;
    }

    void keep_if_best(const Score& found) {
        if (found.excess > 0 || found.faults > 0 || found.cost >= best_cost_) return;
        best_cost_ = found.cost, best = {};
        for (const Route& route : routes_)
            if (route.size() > 0) best.append(std::span(route.stops).subspan(1, route.size()));
    }

    bool is_saved(int r) const {
        return std::any_of(backup_.begin(), backup_.begin() + saved_,
                           [&](const auto& entry) { return entry.first == r; });
    }

    Route& edit(int r) {
        if (!is_saved(r)) {
            if (saved_ == count(backup_)) backup_.emplace_back();
            backup_[saved_].first = r, backup_[saved_++].second = routes_[r];
        }
        return routes_[r];
    }

    void undo() {
        for (const int t : removed_) route_of_[t] = kNone;
        for (auto& [r, route] : std::span(backup_).first(saved_)) {
            std::swap(routes_[r], route);
            for (int i = 1; i <= routes_[r].size(); ++i) route_of_[task(routes_[r].stops[i])] = r;
        }
    }

    void remove(int r, int begin, int end) {
        Route& route = edit(r);
        for (int i = begin; i < end; ++i) removed_.push_back(task(route.stops[i])), route_of_[removed_.back()] = kNone;
        route.stops.erase(route.stops.begin() + begin, route.stops.begin() + end);
        if (!update(route)) remove(r, 1, route.size() + 1);  // a shortcut may take longer than the detour did
    }

    const std::vector<int>& neighbours(int seed) {
        std::vector<int>& near = neighbours_[seed];
        if (!near.empty()) return near;
        std::vector<double> apart(data_.tasks, kInfinity);
        for (int own = 1 + seed * data_.ways; own <= (seed + 1) * data_.ways; ++own)
            for (int stop = 1; stop < int(size_); ++stop)
                apart[task(stop)] = std::min({apart[task(stop)], distance(own, stop), distance(stop, own)});
        apart[seed] = -1;
        std::vector<int> all(data_.tasks);
        std::iota(all.begin(), all.end(), 0);
        std::ranges::stable_sort(all, {}, [&](int t) { return apart[t]; });
        near.assign(all.begin(), all.begin() + std::min(data_.tasks, kMostNeighbours));
        return near;
    }

    // Removes a string of stops from each of a few routes near a seed; half the strings have a part left in.
    void ruin(int routes) {
        removed_.clear();
        for (int t = 0; t < data_.tasks; ++t)
            if (route_of_[t] == kNone) removed_.push_back(t);
        const double longest = std::min(kLongestString, double(data_.tasks) / std::max(1, routes));
        const int strings = 1 + static_cast<int>(uniform() * (4 * tuning_.mean_removed / (1 + longest) - 1));
        for (const int t : neighbours(below(data_.tasks))) {
            const int r = route_of_[t];
            if (saved_ == strings) break;
            if (r == kNone || is_saved(r)) continue;
            const std::vector<int>& stops = routes_[r].stops;
            const int size = routes_[r].size();
            const int length = std::min(size, 1 + static_cast<int>(uniform() * std::min<double>(size, longest)));
            const int left = length > 1 && length < size && below(2) ? 1 + below(size - length) : 0;
            const int at = static_cast<int>(
                std::find_if(stops.begin() + 1, stops.end(), [&](int stop) { return task(stop) == t; }) -
                stops.begin());
            const int first = std::max(1, at - length - left + 1), last = std::min(at, size - length - left + 1);
            const int begin = first + below(last - first + 1), split = left ? begin + 1 + below(length - 1) : begin;
            remove(r, split + left, begin + length + left);
            if (left && routes_[r].size() > 0) remove(r, begin, split);
        }
        if (data_.ways == 2 && saved_ > 0 && below(4) == 0) turn_around(backup_[below(saved_)].first);
    }

    // Serves a stretch of a route the other way round.
    void turn_around(int r) {
        Route& route = routes_[r];
        if (route.size() < 2) return;
        const int begin = 1 + below(route.size());
        int end = begin;
        const std::vector<int>& stops = route.stops;
        double least = kInfinity;
        for (int last = begin + 1; last <= route.size(); ++last) {
            const double change = distance(stops[begin - 1], other_way(stops[last])) +
                                  distance(other_way(stops[begin]), stops[last + 1]) -
                                  distance(stops[last], stops[last + 1]);
            if (change <= least) least = change, end = last + 1;
        }
        std::reverse(route.stops.begin() + begin, route.stops.begin() + end);
        for (int i = begin; i < end; ++i) route.stops[i] = other_way(route.stops[i]);
        update(route);
    }

    // Routes along streets meet at many corners, where they can be cut and joined anew for nothing.
    void rejoin() {
        for (int tries = 0; tries < 3 && saved_ > 0; ++tries) {
            const int a = backup_[below(saved_)].first;
            const int b = below(2) ? backup_[below(saved_)].first : below(count(routes_));
            if (a != b && routes_[a].size() > 0 && routes_[b].size() > 0) swap_tails(a, b);
        }
    }

    // The best exchange of two routes' ends that costs nothing; the second route may be turned around for it.
    void swap_tails(int a, int b) {
        const Route &one = routes_[a], &two = routes_[b];
        const double before = load_price_ * (excess(one.load) + excess(two.load));
        const bool turn = below(2);
        std::vector<int>& other = scratch_ = two.stops;
        if (turn) std::ranges::reverse(other), std::ranges::transform(other, other.begin(), other_way);
        double least = 1e-9;
        int cut = kNone, other_cut = 0, ties = 0;
        Value head = 0;
        for (int i = 0; i <= one.size(); head += ++i <= one.size() ? data_.demand[task(one.stops[i])] : 0) {
            Value tail = two.load;
            for (int j = 0; j <= two.size(); tail -= ++j <= two.size() ? data_.demand[task(other[j])] : 0) {
                const double loads = load_price_ * (excess(head + tail) + excess(one.load + two.load - head - tail));
                if (loads - before > depot_trip_ || i + j == 0 || (i == one.size() && j == two.size())) continue;
                const double change = loads - before + distance(one.stops[i], other[j + 1]) +
                                      distance(other[j], one.stops[i + 1]) - distance(one.stops[i], one.stops[i + 1]) -
                                      distance(other[j], other[j + 1]);
                if (change < least - 1e-9) least = change, ties = 0;
                if (change <= least + 1e-9 && below(++ties) == 0) cut = i + 1, other_cut = j + 1;
            }
        }
        if (cut == kNone) return;
        std::vector<int>&first = edit(a).stops, &second = edit(b).stops;
        second.assign(other.begin(), other.begin() + other_cut);
        second.insert(second.end(), first.begin() + cut, first.end());
        first.resize(cut);
        first.insert(first.end(), other.begin() + other_cut, other.end());
        for (const int r : {a, b}) {
            update(routes_[r]);
            for (int i = 1; i <= routes_[r].size(); ++i) route_of_[task(routes_[r].stops[i])] = r;
        }
    }

    void recreate() {
        for (int i = count(removed_) - 1; i > 0; --i) std::swap(removed_[i], removed_[below(i + 1)]);
        const auto from_depot = [&](int t) { return distance(0, 1 + t * data_.ways); };
        const int order = below(11);
        if (order < 4)
            std::ranges::sort(removed_, std::greater{}, [&](int t) { return data_.demand[t]; });
        else if (order < 6)
            std::ranges::sort(removed_, std::greater{}, from_depot);
        else if (order < 7)
            std::ranges::sort(removed_, {}, from_depot);
        for (const int t : removed_) insert(t);
    }

    void insert(int t) {
        int used =
            static_cast<int>(std::ranges::count_if(routes_, [](const Route& route) { return route.size() > 0; }));
        if (used == count(routes_)) update(routes_.emplace_back());
        double least = kInfinity;
        int best_route = kNone, best_place = 0, best_stop = 0;
        bool tried_empty = false;
        for (int r = 0; r < count(routes_); ++r) {
            const Route& route = routes_[r];
            double base = load_price_ * (excess(route.load + data_.demand[t]) - excess(route.load));
            if (route.size() == 0) {
                if (std::exchange(tried_empty, true)) continue;
                base += 100 * depot_trip_ * (wrong_routes(used + 1) - wrong_routes(used));
                if (used > 0 && below(400) == 0) base -= 2 * depot_trip_;  // greed alone would never open a route
            }
            if (base >= least) continue;
            const int* stops = route.stops.data();
            for (int stop = 1 + t * data_.ways; stop <= (t + 1) * data_.ways; ++stop) {
                const double *into = &into_[stop * size_], *out = &data_.distance[stop * size_];
                for (int i = 0; i <= route.size(); ++i) {
                    if (timed_ && route.earliest[i] > data_.due[stop]) break;
                    const double cost = base + into[stops[i]] + out[stops[i + 1]] - distance(stops[i], stops[i + 1]);
                    if (cost >= least || (timed_ && !fits(route, i, stop)) ||
                        (route.size() > 0 && below(kBlinkOneIn) == 0))
                        continue;
                    least = cost, best_route = r, best_place = i + 1, best_stop = stop;
                }
            }
        }
        if (best_route == kNone) return;
        Route& route = edit(route_of_[t] = best_route);
        route.stops.insert(route.stops.begin() + best_place, best_stop);
        update(route);
    }

    bool fits(const Route& route, int after, int stop) const {
        const Value start = std::max(data_.ready[stop], route.earliest[after] + trip(route.stops[after], stop));
        return start <= data_.due[stop] && start + trip(stop, route.stops[after + 1]) <= route.latest[after + 1];
    }

    const Stops& data_;
    const Tuning tuning_;
    const std::size_t size_;
    const bool timed_;
    std::mt19937_64 random_;
    std::vector<Route> routes_;
    std::vector<int> route_of_, removed_, scratch_;
    std::vector<std::vector<int>> neighbours_;
    std::vector<double> into_;  // the distances, transposed
    std::vector<std::pair<int, Route>> backup_;
    int saved_ = 0;
    double depot_trip_ = 0, load_price_, best_cost_ = kInfinity;
};

}  // namespace

Ragged anneal(const Stops& stops, const Ragged& start, std::int64_t iterations, std::uint64_t seed,
              const Limits& limits) {
    Annealer annealer(stops, seed);
    Meter meter(limits);
    try {
        return annealer.run(start, iterations, meter);
    } catch (const Stop) {
        return annealer.best;
    }
}

}  // namespace bnp
