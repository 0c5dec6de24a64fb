// A proximal step on the duals of a restricted master, by coordinate descent on its columns (Hildreth 1957).
//
// It maximises the duals' value less `sum (dual - centre)^2 / (2 reach)`, with no negative reduced cost. That needs no
// basis, so degeneracy does not slow it down, and a pass costs only the entries of the columns in use.
#pragma once

#include "types.hpp"

namespace bnp {

// The master's columns, compressed.
struct SparseColumns {
    std::span<const std::int64_t> start, rows;
    std::span<const double> entries, costs;
};

// The sides of each row, and the terms that hold its dual.
struct ProximalRows {
    std::span<const double> lower, upper, centre, reach;
};

// The solution after a step.
struct ProximalStep {
    std::vector<double> values, duals;
    std::int64_t effort = 0;
};

// Starts from the columns' `values`. Ends after `passes`, or once no reduced cost is wrong by more than `tolerance`.
ProximalStep proximal_step(const SparseColumns& columns, const ProximalRows& rows, std::vector<double> values,
                           int passes, double tolerance);

}  // namespace bnp
