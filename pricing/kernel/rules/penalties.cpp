#include "penalties.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace bnp {

Penalties::Penalties(int tasks, const std::vector<const Subset*>& subsets, const std::vector<double>& costs)
    : tasks_(tasks) {
    // The most expensive come first, so that a comparison that is going to fail does so early.
    std::vector<int> order(subsets.size()), first_bit(subsets.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](int a, int b) { return costs[a] > costs[b]; });
    for (int rank = 0; rank < count(order); ++rank) {
        const int s = order[rank], width = subsets[s]->denominator - 1;
        if (count(bits_) % 64 + width > 64) bits_.resize(64 * words_for(count(bits_)));
        first_bit[s] = count(bits_);
        const int shift = first_bit[s] % 64;
        const Word mask = ((Word{1} << width) - 1) << shift;
        bits_.insert(bits_.end(), width, Bit{costs[s], mask, s, width + 1, shift});
    }
    words_ = words_for(count(bits_));
    constexpr double kMostUnits = 65'000;  // of all the costs together, which have to fit in 16 bits
    pending_unit_ = static_cast<float>(std::max(std::reduce(costs.begin(), costs.end()) / kMostUnits, kTie));
    shares_.resize(bits_.size());
    for (int rank = 0; rank < count(order); ++rank) {
        Pending share{};
        share[rank % kGroups] = static_cast<std::uint16_t>(costs[order[rank]] / pending_unit_);
        shares_[first_bit[order[rank]]] = std::bit_cast<std::array<Word, kGroups / 4>>(share);
    }
    firsts_.assign(words_, 0);
    halves_.assign(std::size_t(tasks) * words_, 0);
    others_.resize(words_ ? tasks : 0);

    std::vector<Word> unlimited(words_, 0);
    for (int s = 0; s < count(subsets); ++s) {
        const Subset& subset = *subsets[s];
        set_bit(firsts_.data(), first_bit[s]);
        if (!subset.limited) unlimited[first_bit[s] >> 6] |= bits_[first_bit[s]].mask;
        for (int i = 0; i < count(subset.tasks); ++i) {
            const int task = subset.tasks[i];
            if (task < 0 || task >= tasks) throw std::invalid_argument("a subset names a task that does not exist");
            if (subset.denominator == 2)
                set_bit(&halves_[task * words_], first_bit[s]);
            else
                others_[task].push_back({first_bit[s], subset.numerators[i]});
        }
    }
    kept_.assign(words_, ~Word{0});
    if (std::ranges::none_of(subsets, &Subset::limited)) return;

    const std::int64_t pairs = std::int64_t{tasks} * tasks;
    row_of_.assign(pairs, kUnlimited);
    kept_.insert(kept_.end(), unlimited.begin(), unlimited.end());
    Ints listed;
    for (int s = 0; s < count(subsets); ++s)
        for (const auto pair : subsets[s]->memory) {
            if (pair < 0 || pair >= pairs) throw std::invalid_argument("a memory names a task that does not exist");
            if (row_of_[pair] == kUnlimited) {
                listed.push_back(pair);
                row_of_[pair] = static_cast<std::uint32_t>(kUnlimited + listed.size());
                kept_.insert(kept_.end(), unlimited.begin(), unlimited.end());
            }
            kept_[std::size_t{row_of_[pair]} * words_ + (first_bit[s] >> 6)] |= bits_[first_bit[s]].mask;
        }
    const auto row = [&](std::int64_t pair) { return &kept_[std::size_t{row_of_[pair]} * words_]; };
    symmetric_ = std::ranges::all_of(listed, [&](std::int64_t pair) {
        return std::equal(row(pair), row(pair) + words_, row(pair % tasks * tasks + pair / tasks));
    });
}

Ragged coefficients(int tasks, const Ragged& sequences, const std::vector<const Subset*>& subsets) {
    const Penalties penalties(tasks, subsets, std::vector<double>(subsets.size(), 0));
    std::vector<Word> state(penalties.words());
    Ragged paid;
    for (int i = 0; i < sequences.size(); ++i) {
        std::ranges::fill(state, 0);
        int previous = kNone;
        for (const auto task : sequences[i]) {
            penalties.carry(state.data(), state.data(), previous, static_cast<int>(task));
            previous = static_cast<int>(task);
            penalties.visit(state.data(), previous, [&](int subset, double) { paid.items.push_back(subset); });
        }
        paid.close();
    }
    return paid;
}

std::vector<double> path_costs(const Penalties& penalties, Sequences arc_tasks, Sequences paths,
                               std::span<const double> arc_costs, double enough) {
    std::vector<double> costs(paths.size(), 0);
    std::vector<Word> state(penalties.words());
    for (int p = 0; p < paths.size(); ++p) {
        double cost = 0;
        for (const auto arc : paths[p]) cost += arc_costs[arc];
        std::ranges::fill(state, 0);
        int previous = kNone;
        for (const auto arc : paths[p]) {
            if (state.empty() || cost >= enough) break;
            for (const auto task : arc_tasks[arc]) {
                penalties.carry(state.data(), state.data(), previous, static_cast<int>(task));
                previous = static_cast<int>(task);
                penalties.visit(state.data(), previous, [&](int, double penalty) { cost += penalty; });
            }
        }
        costs[p] = cost;
    }
    return costs;
}

}  // namespace bnp
