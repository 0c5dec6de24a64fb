#include "filter.hpp"

namespace bnp {

namespace {

alignas(64) constexpr std::uint32_t kLaneBit[kLanes] = {1,   2,   4,    8,    16,   32,   64,    128,
                                                        256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

// The one source. Each caller below inlines it, and so compiles it for its own instruction set.
[[gnu::always_inline]] inline Hits scan(const Block* blocks, const PendingBlock* pending, const BlockSummary* summaries,
                                        int from, const Probe& probe) {
    const Probe most = probe;
    for (int b = from; b >= 0 && summaries[b].least_cost_so_far <= most.cost; --b) {
        if (summaries[b].least_cost > most.cost) continue;
        const Block& block = blocks[b];
        std::uint32_t lanes = 0;
#pragma omp simd reduction(| : lanes)
        for (int i = 0; i < kLanes; ++i) {
            const std::uint32_t passes = (block.cost[i] <= most.cost) & (block.value[i] <= most.value) &
                                         (block.other[i] <= most.other) &
                                         ((block.memory[i] & most.forbidden_memory) == 0);
            lanes |= kLaneBit[i] & (0 - passes);
        }
        if (lanes && pending) {
            std::uint32_t affordable = 0;
#pragma omp simd reduction(| : affordable)
            for (int i = 0; i < kLanes; ++i) {
                float cost = block.cost[i];
#pragma GCC unroll 8
                for (int g = 0; g < kGroups; ++g) {
                    const float excess = pending[b].group[g][i] - most.pending[g];
                    cost += excess > 0 ? excess : 0;
                }
                affordable |= kLaneBit[i] & (0 - std::uint32_t{cost <= most.cost});
            }
            lanes &= affordable;
        }
        if (lanes) return {b, lanes};
    }
    return {kNone, 0};
}

Hits scan_portable(const Block* b, const PendingBlock* p, const BlockSummary* s, int from, const Probe& probe) {
    return scan(b, p, s, from, probe);
}

#if defined(__GNUC__) && defined(__x86_64__)
[[gnu::target("avx2")]] Hits scan_avx2(const Block* b, const PendingBlock* p, const BlockSummary* s, int from,
                                       const Probe& probe) {
    return scan(b, p, s, from, probe);
}

[[gnu::target("avx512f,avx512vl,avx512dq,avx512bw")]] Hits scan_avx512(const Block* b, const PendingBlock* p,
                                                                       const BlockSummary* s, int from,
                                                                       const Probe& probe) {
    return scan(b, p, s, from, probe);
}
#endif

}  // namespace

NamedFilter choose_filter([[maybe_unused]] bool widest) {
#if defined(__GNUC__) && defined(__x86_64__)
    if (widest && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw"))
        return {scan_avx512, "avx512"};
    if (widest && __builtin_cpu_supports("avx2")) return {scan_avx2, "avx2"};
#endif
    return {scan_portable, "portable"};  // SSE2 on x86-64, NEON on ARM64
}

}  // namespace bnp
