// The vector part of dominance and joining: sixteen labels at a time, on rounded numbers.
//
// Rounding keeps order, so a label that passes the exact test passes this one. The exact test follows.
#pragma once

#include "rules/penalties.hpp"

namespace bnp {

constexpr int kLanes = 16;
constexpr int kAmounts = 4;  // the main resource and the first others, each cut down to its upper 16 bits
using Amounts = std::array<std::uint16_t, kAmounts>;

// The rounded numbers of sixteen labels.
struct alignas(64) Block {
    float cost[kLanes];
    std::uint32_t memory[kLanes];  // digests
    std::uint16_t amount[kAmounts][kLanes];
};

// Their pending penalties.
struct alignas(64) PendingBlock {
    std::uint16_t group[kGroups][kLanes];
};

// What all the labels of a block have at least, for a group of blocks. Most blocks are passed over by it.
constexpr int kBlocksPerGroup = 8;
struct alignas(32) BlockMinima {
    float cost[kBlocksPerGroup];
    std::uint32_t memory[kBlocksPerGroup];
    std::int32_t other[kBlocksPerGroup];  // the second amount
    float cost_so_far;                    // in this group and all before it
};

// What a scan reads.
struct Blocks {
    const Block* labels;
    const PendingBlock* pending;  // null if penalties play no part
    const BlockMinima* minima;
};

// The most that a label may have of each.
struct Probe {
    float cost;
    std::uint32_t forbidden_memory;
    Amounts amounts;
    bool has_others;  // more amounts than the first two
    float pending_unit = 0;
    Pending pending{};
};

// What a scan found.
struct Hits {
    int block;            // where the scan stopped
    int opened;           // the blocks whose labels it looked at
    std::uint32_t lanes;  // none when it is over
};

// Scans from block `from` down to the first one with labels that pass, but not below block `last`.
using Filter = Hits (*)(const Blocks& blocks, int from, int last, const Probe& probe);

// With the name of its instruction set.
struct NamedFilter {
    Filter scan;
    const char* name;
};

// With `widest`, the best that this processor runs; otherwise the one that the compiler's baseline gives.
NamedFilter choose_filter(bool widest);

}  // namespace bnp
