// The labels kept at one vertex, level after level.
#pragma once

#include <cmath>

#include "filter.hpp"
#include "rules/rules.hpp"

namespace bnp {

// The end of a partial path. Its state is kept beside it.
struct Label {
    double cost;
    Value value;
    int parent;  // its index among the labels of the vertex before
    int step;
};

// Makes probes: it cuts amounts down to the filter's 16 bits.
class Quantizer {
  public:
    explicit Quantizer(const Rules& rules) : rules_(rules), others_(std::min(rules.resources.amounts(), kAmounts - 1)) {
        shifts_[0] = shift_to_fit(rules.graph.horizon[0], 16);
        for (int r = 0; r < others_; ++r) shifts_[r + 1] = shift_to_fit(rules.resources.limit(r), 16);
    }

    // Passes the labels that have no more of any amount than this state.
    Probe at_most(double cost, Value value, const Word* state, std::uint32_t forbidden_memory) const {
        Probe probe{static_cast<float>(cost), forbidden_memory, {cut(value, 0)}, others_ > 1};
        for (int r = 0; r < others_; ++r) probe.amounts[r + 1] = cut(Value(state[rules_.resource_at + r]), r + 1);
        return probe;
    }

    // Passes the opposite labels, of at most this cost and value, that may join this state.
    Probe joining(double cost, Value value, const Word* state) const {
        Probe probe{static_cast<float>(cost), rules_.memory.clashing_digest(state), {cut(value, 0)}, others_ > 1};
        for (int r = 0; r < others_; ++r)
            probe.amounts[r + 1] = cut(rules_.resources.room(r, Value(state[rules_.resource_at + r])), r + 1);
        return probe;
    }

  private:
    std::uint16_t cut(Value amount, int lane) const {
        return static_cast<std::uint16_t>(std::clamp<Value>(amount >> shifts_[lane], 0, 0xffff));
    }

    const Rules& rules_;
    int others_;
    std::array<int, kAmounts> shifts_{};
};

// Labels with their states, and rounded copies of them for the filter.
class Store {
  public:
    Store(const Rules& rules, int vertex) : remembered(rules.memory.words(), 0), rules_(&rules), words_(rules.words) {
        remembered[0] = rules.memory.expected(vertex);
    }

    std::vector<Label> labels;
    std::vector<Word> remembered;  // holds the union of the labels' memories

    int size() const { return count(labels); }
    const Word* state(int label) const { return states_.data() + std::size_t(label) * words_; }
    std::int64_t bytes_per_label() const {
        const std::size_t lanes = sizeof(Block) + (rules_->penalties.words() ? sizeof(PendingBlock) : 0);
        return static_cast<std::int64_t>(sizeof(Label) + words_ * sizeof(Word) + lanes / kLanes);
    }

    // `rounded` has the label's amounts and pending penalties.
    void add(const Label& label, const Word* state, const Probe& rounded) {
        const int lane = size() % kLanes;
        const auto cost = static_cast<float>(label.cost);
        if (lane == 0) open_block(cost);
        Block& block = blocks_.back();
        block.cost[lane] = cost;
        block.memory[lane] = rules_->memory.digest(state);
        for (int a = 0; a < kAmounts; ++a) block.amount[a][lane] = rounded.amounts[a];
        if (!pending_.empty())
            for (int g = 0; g < kGroups; ++g) pending_.back().group[g][lane] = rounded.pending[g];
        BlockMinima& least = minima_.back();
        const int b = (count(blocks_) - 1) % kBlocksPerGroup;
        least.cost[b] = lane == 0 ? cost : std::min(least.cost[b], cost);
        least.memory[b] = lane == 0 ? block.memory[0] : least.memory[b] & block.memory[lane];
        least.other[b] = lane == 0 ? rounded.amounts[1] : std::min<int>(least.other[b], rounded.amounts[1]);
        least.cost_so_far = std::min(least.cost_so_far, cost);
        for (int w = 0; w < rules_->memory.words(); ++w) remembered[w] |= state[w];
        for (std::size_t w = 0; w < words_; ++w) states_[labels.size() * words_ + w] = state[w];
        labels.push_back(label);
    }

    // Calls `done(label)` on those labels from `begin` up to `end` (and maybe a few more) that pass the probe, newest
    // first, until it returns true. `done` may tighten the probe.
    template <class Done>
    bool find(Filter filter, const Probe& probe, bool with_pending, int begin, int end, std::int64_t& effort,
              Done done) const {
        const Blocks blocks{blocks_.data(), with_pending && !pending_.empty() ? pending_.data() : nullptr,
                            minima_.data()};
        for (int from = (end + kLanes - 1) / kLanes - 1; from >= begin / kLanes;) {
            const Hits hits = filter(blocks, from, begin / kLanes, probe);
            effort += 1 + hits.opened / (blocks.pending ? 4 : 8) + (from - hits.block) / 64;
            if (!hits.lanes) break;
            for (std::uint32_t lanes = hits.lanes; lanes; lanes &= lanes - 1, ++effort)
                if (done(hits.block * kLanes + std::countr_zero(lanes))) return true;
            from = hits.block - 1;
        }
        return false;
    }

  private:
    void open_block(float cost) {
        if (blocks_.empty()) {
            constexpr int kFirstBlocks = 4;  // spares a heuristic round most of its reallocations
            labels.reserve(kFirstBlocks * kLanes), states_.reserve(kFirstBlocks * kLanes * words_);
            blocks_.reserve(kFirstBlocks);
            if (rules_->penalties.words()) pending_.reserve(kFirstBlocks);
        }
        if (count(blocks_) % kBlocksPerGroup == 0)
            minima_.push_back({{}, {}, {}, minima_.empty() ? cost : minima_.back().cost_so_far});
        std::ranges::fill(blocks_.emplace_back().cost, std::nanf(""));  // empty lanes fail every comparison
        if (rules_->penalties.words()) pending_.emplace_back();
        states_.resize(states_.size() + kLanes * words_);
    }

    const Rules* rules_;
    std::size_t words_;
    std::vector<Word> states_;
    std::vector<Block> blocks_;
    std::vector<PendingBlock> pending_;
    std::vector<BlockMinima> minima_;
};

}  // namespace bnp
