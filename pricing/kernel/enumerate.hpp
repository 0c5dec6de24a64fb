// Every path below a threshold (Baldacci, Christofides and Mingozzi 2008).
#pragma once

#include "eliminate.hpp"
#include "price.hpp"

namespace bnp {

// If given, only elementary paths are listed, and of those with the same tasks only the ones of least `costs`. Among
// equally cheap ones, one is kept for each sum of `signatures`.
struct Preference {
    std::span<const double> costs;
    std::span<const std::int64_t> signatures;
};

// Stops with `effort_limit` at more than `most` paths or partial paths. Arc bounds come almost for free on the way,
// and are complete if `bounds->bounds` is not empty.
Paths enumerate(const Round& round, double threshold, std::int64_t most, const Preference& preference,
                ArcBounds* bounds, int& midpoint);

}  // namespace bnp
