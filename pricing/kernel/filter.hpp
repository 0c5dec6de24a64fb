// The vector part of dominance and joining: sixteen labels at a time, in single precision.
//
// Rounding to `float` keeps order, so a label that passes the exact test passes this one. The exact test follows.
#pragma once

#include "penalties.hpp"

namespace bnp {

constexpr int kLanes = 16;

struct alignas(64) Block {
    float cost[kLanes], value[kLanes], other[kLanes];
    std::uint32_t memory[kLanes];  // the memory's words folded into one
};

struct alignas(64) PendingBlock {
    float group[kGroups][kLanes];
};

struct BlockSummary {
    float least_cost;
    float least_cost_so_far;  // in this block and all before it
};

// The most that a label may have of each.
struct Probe {
    float cost, value, other;
    std::uint32_t forbidden_memory;
    Pending pending;
};

struct Hits {
    int block;
    std::uint32_t lanes;  // none when the scan is over
};

// Scans from block `from` down to the first one with labels that pass. `pending` may be null.
using Filter = Hits (*)(const Block* blocks, const PendingBlock* pending, const BlockSummary* summaries, int from,
                        const Probe& probe);

struct NamedFilter {
    Filter scan;
    const char* name;
};

// With `widest`, the best that this processor runs; otherwise the one that the compiler's baseline gives.
NamedFilter choose_filter(bool widest);

}  // namespace bnp
