// Counts a search's work and memory, and ends the search at a limit.
#pragma once

#include <chrono>

#include "types.hpp"

namespace bnp {

enum class Stop { none, time_limit, memory_limit, interrupted, effort_limit };

// What one call of the kernel may take.
struct Limits {
    double seconds = kInfinity, bytes = kInfinity, effort = kInfinity;
    const volatile std::int32_t* interrupt = nullptr;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
};

// The counts of one thread. Effort is a count, not a time, so that decisions based on it repeat.
class Meter {
  public:
    explicit Meter(const Limits& limits) : limits_(limits) {}

    // Throws the `Stop` that applies.
    void poll() {
        if (effort < next_poll_) return;
        next_poll_ = effort + kEffortPerPoll;
        if (limits_.interrupt && *limits_.interrupt) throw Stop::interrupted;
        if (std::chrono::duration<double>(std::chrono::steady_clock::now() - limits_.start).count() > limits_.seconds)
            throw Stop::time_limit;
        // A growing vector may hold twice its size.
        if (2.0 * static_cast<double>(bytes) > limits_.bytes) throw Stop::memory_limit;
        if (static_cast<double>(effort) > limits_.effort) throw Stop::effort_limit;
    }

    std::int64_t effort = 0, bytes = 0, labels = 0;

  private:
    Limits limits_;
    std::int64_t next_poll_ = 0;
};

}  // namespace bnp
