// The forward and the backward search of a round, and where they meet.
#pragma once

#include <deque>

#include "search.hpp"

namespace bnp {

// What every entry point of the kernel reports.
struct Report {
    Stop stop = Stop::none;
    std::int64_t labels = 0, effort = 0;
};

// Owns the searches of a round, and their meters.
class Halves {
  public:
    explicit Halves(const Round& round);

    // Labels until every path has an arc with a forward label before it and a backward label behind it. With two
    // threads they meet at the level `midpoint`, which is then moved towards the balance; pass `kNone` at first.
    void meet(bool bidirectional, double threshold, int& midpoint);

    // After `meet`: adds the labels beyond the midpoint that lie on some path below the threshold.
    void complete(Direction direction, double threshold);

    Search& side(Direction direction) { return searches_[round_.symmetric ? kForward : direction]; }
    Opposite facing(Direction direction) { return {&side(Direction(1 - direction)), round_.symmetric}; }
    Meter& meter() { return meters_[kForward]; }

    // Runs `work`, and reports what it took and whether a limit ended it.
    template <class Work>
    Report measure(Work work) {
        Report report;
        try {
            work();
        } catch (const Stop stop) {
            report.stop = stop;
        } catch (const std::bad_alloc&) {
            report.stop = Stop::memory_limit;
        }
        for (const Meter& meter : meters_) report.labels += meter.labels, report.effort += meter.effort;
        return report;
    }

  private:
    void bound_completions(Direction direction, double threshold);
    void meet_in_parallel(int& midpoint);

    const Round& round_;
    const int span_;  // the two sides' levels add up to this
    std::array<Meter, 2> meters_;
    std::optional<Rules> weak_rules_;
    std::deque<Search> searches_;
};

}  // namespace bnp
