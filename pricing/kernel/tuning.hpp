// The kernel's tuned numbers. They decide how fast a search is, and never what it proves.
#pragma once

#include <cstdint>

namespace bnp {

// Levels as wide as the shortest arc spare all pushing, but each level looks at every arc.
constexpr int kFewestLevels = 32, kMostLevels = 128;
// Unreachable tasks come from shortest paths between all pairs, which take cubic time.
constexpr int kMostVerticesForAllPairs = 260;
// A look at the clock takes no noticeable share of so much effort.
constexpr int kEffortPerPoll = 20'000;

// A label is held against those of its own level, which ends any cycle, and so many before. Older ones nearly never
// dominate what these let through, and to keep a dominated label does no harm.
constexpr int kLookedBack = 384;
// The set forms grow with the factorial of k squared. To leave a label out of a dominating group is always safe.
constexpr int kMostForms = 1024;
// Of the dominance grid. A finer one stops more extensions, and takes longer to keep.
constexpr int kRowBits = 3, kRowBitsBesideColumns = 2, kColumnBits = 5;
// With fewer labels in a bucket, to look at them is quicker than to sum them up in a profile.
constexpr int kLabelsForProfile = 10;
// Insertion sorts so few candidates without bins, and is too slow for a bin with more than so many.
constexpr int kFewCandidates = 6, kCrowdedBin = 64;

// Varied paths are chosen among so many times as many, of which one vertex joins at most so many times its even share.
constexpr int kChoiceFactor = 4, kSpread = 2;
// With more tasks in common, over tasks in either, a second path adds little to the master.
constexpr double kMostOverlap = 0.75;

// A listing that is too long wastes all its work, so shorter ones are tried first. Where reduced costs begin at zero,
// there are at least `growth` times as many halves below the threshold as below a share of it, as a rule.
struct Trial {
    double share;
    int growth;
};
constexpr Trial kTrials[] = {{0.25, 60}, {0.5, 10}};
constexpr std::int64_t kTriedFrom = 50'000;   // paths; so few are listed quickly anyway
constexpr std::int64_t kTiedHalves = 10'000;  // those of an LP's basis are below any threshold, and foretell nothing

}  // namespace bnp
