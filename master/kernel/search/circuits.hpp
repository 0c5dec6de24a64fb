// Shares the drives of a street plan among its vehicles, so that none is overloaded. No drive is added or dropped.
#pragma once

#include "types.hpp"

namespace bnp {

struct Drive {
    int tail, head, number;
    double load, length;
};

struct Walk {
    int start;
    double capacity, longest;
    std::vector<Drive> drives;
};

// Where two walks meet twice, they can trade what lies between. This searches such trades for the least sum of
// excesses, each as a share of its limit, and leaves the best walks that it saw. Returns the effort that it took.
// With `either_way`, a drive may be turned round.
std::int64_t share_drives(int vertices, std::vector<Walk>& walks, bool either_way, std::int64_t effort, Word seed);

}  // namespace bnp
