// The few types that the whole kernel shares.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "tuning.hpp"

namespace bnp {

using Value = std::int64_t;  // an amount of a resource
using Word = std::uint64_t;
using Ints = std::vector<std::int64_t>;

constexpr int kNone = -1;
constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kTie = 1e-9;  // costs this close count as equal in dominance

constexpr int words_for(int bits) { return (bits + 63) / 64; }
inline bool has_bit(const Word* words, int bit) { return (words[bit >> 6] >> (bit & 63)) & 1; }
inline void set_bit(Word* words, int bit) { words[bit >> 6] |= Word{1} << (bit & 63); }

// The least shift to the right after which the value has at most so many bits.
constexpr int shift_to_fit(Value value, int bits) {
    const int width = static_cast<int>(std::bit_width(static_cast<Word>(value)));
    return width > bits ? width - bits : 0;
}

template <class Container>
int count(const Container& items) {
    return static_cast<int>(items.size());
}

// Many sequences in two flat arrays.
struct Ragged {
    Ints start{0}, items;

    int size() const { return count(start) - 1; }
    std::span<const std::int64_t> operator[](int i) const {
        return {items.data() + start[i], items.data() + start[i + 1]};
    }
    void close() { start.push_back(static_cast<std::int64_t>(items.size())); }
    template <class Range>
    void append(const Range& sequence) {
        items.insert(items.end(), sequence.begin(), sequence.end());
        close();
    }
};

}  // namespace bnp
