// Every path below a threshold (Baldacci, Christofides and Mingozzi 2008).
#pragma once

#include "labeling/price.hpp"
#include "partial_paths.hpp"

namespace bnp {

// Stops with `effort_limit` at more than `most` paths, or halves of one direction. Arc bounds are found on the way, and
// are complete if `bounds.bounds` is not empty.
Paths enumerate(const Round& round, double threshold, std::int64_t most, const Preference& preference,
                ArcBounds& bounds, int& midpoint);

}  // namespace bnp
