// Time: the windows, the working hours and the longest duration of one vehicle type.
#pragma once

#include <algorithm>

#include "search/matrix.hpp"

namespace bnp {

constexpr Value kNoLimit = std::numeric_limits<Value>::max();

// A part of a route, from the start of its first service to that of its last (after Vidal and others 2013).
struct TimeSegment {
    Value driving, earliest_end, latest_start;
};

inline TimeSegment merge(const TimeSegment& head, Value trip, const TimeSegment& tail) {
    return {head.driving + trip + tail.driving, std::max(head.earliest_end + trip + tail.driving, tail.earliest_end),
            std::min(head.latest_start, tail.latest_start - trip - head.driving)};
}

// The window of stop 0 runs from the first start to the last end. It is false for a type without times.
struct Times {
    Matrix<Value> trip;
    const Value *ready = nullptr, *due = nullptr;
    Value last_start = 0, first_end = 0, longest = kNoLimit;

    explicit operator bool() const { return ready != nullptr; }
    TimeSegment at(int stop) const { return {0, ready[stop], due[stop]}; }

    // Whether a stop's window fits between a segment that can end at `earliest` and one that must start by `latest`.
    bool fits(Value earliest, int from, int stop, int to, Value latest) const {
        if (earliest > due[stop] || ready[stop] > latest) return false;
        const Value begins = std::max(ready[stop], earliest + trip(from, stop));
        return begins <= due[stop] && begins + trip(stop, to) <= latest;
    }

    // Whether a whole route, from its start to its end, takes too long.
    bool is_too_long(const TimeSegment& route) const {
        const Value waiting_included =
            std::max(route.earliest_end, first_end) - std::min(route.latest_start, last_start);
        return std::max(route.driving, waiting_included) > longest;
    }
};

}  // namespace bnp
