#include "filter.hpp"

#include <algorithm>

#if defined(__GNUC__) && defined(__x86_64__)
#include <immintrin.h>
#endif

namespace bnp {

namespace {

alignas(64) constexpr std::uint32_t kLaneBit[kLanes] = {1,   2,   4,    8,    16,   32,   64,    128,
                                                        256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

std::uint32_t passing(const Block& block, const Probe& most) {
    std::uint32_t lanes = 0;
#pragma omp simd reduction(| : lanes)
    for (int i = 0; i < kLanes; ++i) {
        std::uint32_t passes = (block.cost[i] <= most.cost) & ((block.memory[i] & most.forbidden_memory) == 0);
#pragma GCC unroll 4
        for (int a = 0; a < kAmounts; ++a) passes &= block.amount[a][i] <= most.amounts[a];
        lanes |= kLaneBit[i] & (0 - passes);
    }
    return lanes;
}

std::uint32_t affordable(const Block& block, const PendingBlock& pending, const Probe& most) {
    std::uint16_t handicap[kLanes] = {};
    for (int g = 0; g < kGroups; ++g)
#pragma omp simd
        for (int i = 0; i < kLanes; ++i) {
            const std::uint16_t own = pending.group[g][i], theirs = most.pending[g];
            handicap[i] += own > theirs ? own - theirs : 0;
        }
    std::uint32_t lanes = 0;
#pragma omp simd reduction(| : lanes)
    for (int i = 0; i < kLanes; ++i)
        lanes |= kLaneBit[i] & (0 - std::uint32_t{block.cost[i] + most.pending_unit * handicap[i] <= most.cost});
    return lanes;
}

std::uint32_t promising(const BlockMinima& minima, const Probe& most) {
    std::uint32_t blocks = 0;
#pragma omp simd reduction(| : blocks)
    for (int i = 0; i < kBlocksPerGroup; ++i) {
        const std::uint32_t passes = (minima.cost[i] <= most.cost) & ((minima.memory[i] & most.forbidden_memory) == 0) &
                                     (minima.other[i] <= most.amounts[1]);
        blocks |= kLaneBit[i] & (0 - passes);
    }
    return blocks;
}

// `in_group` gives the blocks that are worth a look, and `in_block` the labels that pass.
template <class InGroup, class InBlock>
[[gnu::always_inline]] inline Hits scan(const Blocks& blocks, int from, int last, float cost, InGroup in_group,
                                        InBlock in_block) {
    int s = from / kBlocksPerGroup, opened = 0;
    for (std::uint32_t wanted = (2u << from % kBlocksPerGroup) - 1;
         s >= last / kBlocksPerGroup && blocks.minima[s].cost_so_far <= cost; --s, wanted = ~0u)
        for (std::uint32_t left = wanted & in_group(blocks.minima[s]); left;) {
            const int top = std::bit_width(left) - 1, b = s * kBlocksPerGroup + top;
            left ^= 1u << top, ++opened;
            if (const std::uint32_t lanes = in_block(b)) return {b, opened, lanes};
        }
    return {std::min(from, (s + 1) * kBlocksPerGroup), opened, 0};
}

Hits scan_portable(const Blocks& blocks, int from, int last, const Probe& most) {
    return scan(
        blocks, from, last, most.cost, [&](const BlockMinima& minima) { return promising(minima, most); },
        [&](int b) {
            const std::uint32_t lanes = passing(blocks.labels[b], most);
            return lanes && blocks.pending ? lanes & affordable(blocks.labels[b], blocks.pending[b], most) : lanes;
        });
}

#if defined(__GNUC__) && defined(__x86_64__)

[[gnu::target("avx2")]] inline __m256i load(const void* at) {
    return _mm256_load_si256(static_cast<const __m256i*>(at));
}

[[gnu::target("avx2")]] inline __m256i excess(const std::uint16_t* lanes, std::uint16_t most) {
    return _mm256_subs_epu16(load(lanes), _mm256_set1_epi16(static_cast<short>(most)));
}

// Eight 16-bit numbers, each in a 32-bit lane.
[[gnu::target("avx2")]] inline __m256i widened(__m256i numbers, int half) {
    return _mm256_cvtepu16_epi32(half ? _mm256_extracti128_si256(numbers, 1) : _mm256_castsi256_si128(numbers));
}

// A bit for each lane that has no fault, and costs at most so much.
[[gnu::target("avx2")]] inline std::uint32_t passed(__m256i faults, __m256 costs, __m256 most) {
    const __m256 sound = _mm256_castsi256_ps(_mm256_cmpeq_epi32(faults, _mm256_setzero_si256()));
    return static_cast<std::uint32_t>(_mm256_movemask_ps(_mm256_and_ps(sound, _mm256_cmp_ps(costs, most, _CMP_LE_OQ))));
}

// The same as `scan_portable`. Compilers do not find the instructions that gather the lanes' results.
[[gnu::target("avx2")]] Hits scan_avx2(const Blocks& blocks, int from, int last, const Probe& most) {
    const __m256 cost = _mm256_set1_ps(most.cost), unit = _mm256_set1_ps(most.pending_unit);
    const __m256i forbidden = _mm256_set1_epi32(static_cast<int>(most.forbidden_memory));
    const __m256i other = _mm256_set1_epi32(most.amounts[1]);
    const auto in_group = [&](const BlockMinima& minima) __attribute__((target("avx2"))) {
        const __m256i faults = (load(minima.memory) & forbidden) | _mm256_cmpgt_epi32(load(minima.other), other);
        return passed(faults, _mm256_load_ps(minima.cost), cost);
    };
    const auto in_block = [&](int b) __attribute__((target("avx2"))) {
        const Block& block = blocks.labels[b];
        __m256i over = excess(block.amount[0], most.amounts[0]) | excess(block.amount[1], most.amounts[1]);
        if (most.has_others)
            over |= excess(block.amount[2], most.amounts[2]) | excess(block.amount[3], most.amounts[3]);
        __m256i handicap = _mm256_setzero_si256();
        if (blocks.pending)
            for (int g = 0; g < kGroups; ++g)
                handicap = _mm256_add_epi16(handicap, excess(blocks.pending[b].group[g], most.pending[g]));
        std::uint32_t lanes = 0;
        for (int half = 0; half < 2; ++half) {
            const __m256i faults = widened(over, half) | (load(block.memory + 8 * half) & forbidden);
            const __m256 total =
                _mm256_load_ps(block.cost + 8 * half) + unit * _mm256_cvtepi32_ps(widened(handicap, half));
            lanes |= passed(faults, total, cost) << 8 * half;
        }
        return lanes;
    };
    return scan(blocks, from, last, most.cost, in_group, in_block);
}

#endif

}  // namespace

NamedFilter choose_filter([[maybe_unused]] bool widest) {
#if defined(__GNUC__) && defined(__x86_64__)
    if (widest && __builtin_cpu_supports("avx2")) return {scan_avx2, "avx2"};
#endif
    return {scan_portable, "portable"};  // SSE2 on x86-64, NEON on ARM64
}

}  // namespace bnp
