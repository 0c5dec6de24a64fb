// Lower bounds on the cost of the paths through each arc (Irnich et al. 2010).
#pragma once

#include "labeling/halves.hpp"

namespace bnp {

// What is left of the arcs below a threshold.
struct ArcBounds {
    Report report;
    std::vector<double> bounds;  // infinite where no path through the arc is below the threshold
    Ints windows;                // two per arc: the main resource at its tail, on all those paths
};

// Joins forward and backward labels on every arc. Without `tight`, a finite bound is only `-infinity`, which is
// quicker.
ArcBounds bidirectional_bounds(const Round& round, double threshold, bool tight, int& midpoint);

// Walker's method: the forward labels serve as the duals of a shortest-path problem on the state space.
ArcBounds walker_bounds(const Round& round, double threshold);

// After `Halves::complete` in both directions.
void bound_arcs(const Round& round, Halves& halves, double threshold, bool tight, ArcBounds& found);

}  // namespace bnp
