// The cheapest paths of a round, and the other things that need no more than its labels.
#pragma once

#include "halves.hpp"

namespace bnp {

// Paths with their costs, and what it took to find them.
struct Paths {
    Report report;
    Ragged arcs;
    std::vector<double> costs;
};

// At most `most` paths below the threshold, the cheapest of all first. With `varied`, a path is passed over if a
// cheaper one has nearly the same tasks.
Paths price(const Round& round, double threshold, int most, bool varied, int& midpoint);

// Every forward label, with its vertex and resources.
Paths all_labels(const Round& round, Ints& vertices, Ints& resources);

// Whether the round's arcs, windows and relaxation allow each path.
std::vector<char> admits(const Round& round, const Ragged& paths);

}  // namespace bnp
