// The labels kept at one vertex, level after level.
#pragma once

#include <cmath>

#include "filter.hpp"
#include "rules.hpp"

namespace bnp {

struct Label {
    double cost;
    Value value;
    int parent;  // its place among the labels of the vertex before
    int step;
};

inline std::uint32_t fold(const Word* memory, int words) {
    Word all = 0;
    for (int w = 0; w < words; ++w) all |= memory[w];
    return static_cast<std::uint32_t>(all | all >> 32);
}

class Store {
  public:
    explicit Store(const Rules& rules) : remembered(rules.memory_words, 0), rules_(&rules) {}

    std::vector<Label> labels;
    std::vector<Word> remembered;  // the union of the labels' memories

    int size() const { return count(labels); }
    const Word* state(int label) const { return states_.data() + std::size_t(label) * rules_->words; }
    std::int64_t bytes_per_label() const {
        const std::size_t lanes = sizeof(Block) + (rules_->penalties.words() ? sizeof(PendingBlock) : 0);
        return static_cast<std::int64_t>(sizeof(Label) + rules_->words * sizeof(Word) + lanes / kLanes);
    }

    void add(const Label& label, const Word* state, const Pending& pending) {
        const int lane = size() % kLanes;
        const auto cost = static_cast<float>(label.cost);
        if (lane == 0) {
            std::ranges::fill(blocks_.emplace_back().cost, std::nanf(""));  // empty lanes fail every comparison
            summaries_.push_back({cost, summaries_.empty() ? cost : summaries_.back().least_cost_so_far});
            if (rules_->penalties.words()) pending_.emplace_back();
        }
        Block& block = blocks_.back();
        block.cost[lane] = cost;
        block.value[lane] = static_cast<float>(label.value);
        block.other[lane] = rules_->other_resources ? static_cast<float>(state[rules_->resource_at]) : 0;
        block.memory[lane] = fold(state, rules_->memory_words);
        for (int g = 0; g < kGroups && !pending_.empty(); ++g) pending_.back().group[g][lane] = pending[g];
        BlockSummary& summary = summaries_.back();
        summary = {std::min(summary.least_cost, cost), std::min(summary.least_cost_so_far, cost)};
        for (int w = 0; w < rules_->memory_words; ++w) remembered[w] |= state[w];
        labels.push_back(label);
        states_.insert(states_.end(), state, state + rules_->words);
    }

    // Calls `done(label)` on those of the first `among` labels (and maybe a few more) that pass the probe, newest
    // first, until it returns true. `done` may tighten the probe.
    template <class Done>
    bool find(Filter filter, const Probe& probe, bool with_pending, int among, std::int64_t& effort, Done done) const {
        const PendingBlock* pending = with_pending && !pending_.empty() ? pending_.data() : nullptr;
        for (int from = (among + kLanes - 1) / kLanes - 1; from >= 0;) {
            const Hits hits = filter(blocks_.data(), pending, summaries_.data(), from, probe);
            effort += 1 + (from - hits.block) / 4;
            for (std::uint32_t lanes = hits.lanes; lanes; lanes &= lanes - 1, ++effort)
                if (done(hits.block * kLanes + std::countr_zero(lanes))) return true;
            from = hits.block - 1;
        }
        return false;
    }

  private:
    const Rules* rules_;
    std::vector<Word> states_;
    std::vector<Block> blocks_;
    std::vector<PendingBlock> pending_;
    std::vector<BlockSummary> summaries_;
};

}  // namespace bnp
