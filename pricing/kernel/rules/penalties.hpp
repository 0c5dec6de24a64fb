// Rank-1 penalties. A label holds each subset's remainder in unary, in `denominator - 1` bits, so that
// `mine & ~theirs` marks exactly the subsets in which it is closer to paying.
#pragma once

#include <array>

#include "types.hpp"

namespace bnp {

// The weights and the memory of a rank-1 cut.
struct Subset {
    std::vector<int> tasks, numerators;
    int denominator;
    bool limited;
    Ints memory;  // pairs of tasks, coded as `first * tasks + second`
};

constexpr int kGroups = 8;
using Pending = std::array<std::uint16_t, kGroups>;

// The subsets of a round with their costs, as tables of bits.
class Penalties {
  public:
    Penalties() = default;
    Penalties(int tasks, const std::vector<const Subset*>& subsets, const std::vector<double>& costs);

    int words() const { return words_; }
    bool is_symmetric() const { return symmetric_; }

    // Copies the remainders of the subsets that remember this pair of tasks, and drops the others.
    void carry(const Word* before, Word* state, int first, int second) const {
        const bool forgets = !row_of_.empty() && first != kNone && second != kNone;
        const Word* kept = kept_.data() + (forgets ? row_of_[std::size_t(first) * tasks_ + second] : kAll) * words_;
        for (int w = 0; w < words_; ++w) state[w] = before[w] & kept[w];
    }

    // Calls `pay(subset, cost)` for each remainder that runs over.
    template <class Pay>
    void visit(Word* state, int task, Pay pay) const {
        if (words_ == 0) return;
        for (int w = 0; w < words_; ++w) {
            const Word halves = halves_[task * words_ + w];
            for (Word full = state[w] & halves; full; full &= full - 1) pay(bit(w, full).subset, bit(w, full).cost);
            state[w] ^= halves;
        }
        for (const auto [first_bit, numerator] : others_[task]) {
            const Bit& field = bits_[first_bit];
            Word& word = state[first_bit >> 6];
            int sum = remainder(word, field) + numerator;
            if (sum >= field.denominator) {
                sum -= field.denominator;
                pay(field.subset, field.cost);
            }
            word = (word & ~field.mask) | (((Word{1} << sum) - 1) << field.shift);
        }
    }

    // What is left of `slack` after the penalties that `mine` may pay and `theirs` not; negative once it is used up.
    double after_handicap(const Word* mine, const Word* theirs, double slack) const {
        for (int w = 0; w < words_; ++w)
            for (Word ahead = mine[w] & ~theirs[w]; ahead;) {
                const Bit& field = bit(w, ahead);
                if ((slack -= field.cost) < 0) return slack;
                ahead &= ~field.mask;
            }
        return slack;
    }

    // `cost` plus the penalties that two halves of a path pay only together; it stops adding at `enough`.
    double joined(const Word* one, const Word* other, double cost, double enough) const {
        for (int w = 0; w < words_; ++w)
            for (Word both = one[w] & other[w] & firsts_[w]; both; both &= both - 1) {
                const Bit& field = bit(w, both);
                if (field.denominator == 2 ||
                    remainder(one[w], field) + remainder(other[w], field) >= field.denominator)
                    if ((cost += field.cost) >= enough) return cost;
            }
        return cost;
    }

    // The costs of the subsets with a remainder.
    double owed(const Word* state) const {
        double total = 0;
        for (int w = 0; w < words_; ++w)
            for (Word open = state[w] & firsts_[w]; open; open &= open - 1) total += bit(w, open).cost;
        return total;
    }

    // The same by group, each cost rounded down to `pending_unit`. Where one label's group exceeds another's, the
    // difference is a lower bound on its handicap, which vector instructions can test.
    Pending pending(const Word* state) const {
        std::array<Word, kGroups / 4> sums{};  // four groups to a word; none can overflow
        for (int w = 0; w < words_; ++w)
            for (Word open = state[w] & firsts_[w]; open; open &= open - 1)
                for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += shares_[w * 64 + std::countr_zero(open)][i];
        return std::bit_cast<Pending>(sums);
    }
    float pending_unit() const { return pending_unit_; }

  private:
    static constexpr std::size_t kAll = 0, kUnlimited = 1;  // the first rows of `kept_`

    struct Bit {
        double cost;
        Word mask;
        int subset, denominator, shift;
    };
    struct Weight {
        int first_bit, numerator;
    };

    const Bit& bit(int word, Word lowest) const { return bits_[word * 64 + std::countr_zero(lowest)]; }
    static int remainder(Word word, const Bit& field) {
        return static_cast<int>(std::bit_width((word & field.mask) >> field.shift));
    }

    int tasks_ = 0, words_ = 0;
    bool symmetric_ = true;
    std::vector<Bit> bits_;
    float pending_unit_ = 0;
    std::vector<std::array<Word, kGroups / 4>> shares_;  // by bit, its part in `pending`
    std::vector<Word> firsts_, halves_;
    std::vector<Word> kept_;             // rows of the subsets that are remembered
    std::vector<std::uint32_t> row_of_;  // by pair of tasks; empty if no memory is limited
    std::vector<std::vector<Weight>> others_;
};

// For each sequence of tasks, the subsets that it pays for, once per payment.
Ragged coefficients(int tasks, const Ragged& sequences, const std::vector<const Subset*>& subsets);

// A `Ragged` that is only viewed.
struct Sequences {
    std::span<const std::int64_t> start, items;

    int size() const { return count(start) - 1; }
    std::span<const std::int64_t> operator[](std::size_t i) const {
        return items.subspan(start[i], start[i + 1] - start[i]);
    }
};

// What each path of arcs costs with its penalties. It stops adding at `enough`.
std::vector<double> path_costs(const Penalties& penalties, Sequences arc_tasks, Sequences paths,
                               std::span<const double> arc_costs, double enough);

}  // namespace bnp
