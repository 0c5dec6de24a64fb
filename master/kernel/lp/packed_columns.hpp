// A copy of the simplex's columns for its hottest loops. Most coefficients are 1 or 2, and are held as their row alone,
// once or twice: two bytes in place of sixteen, so that thousands of long routes stay in the cache.
#pragma once

#include <limits>

#include "inverse.hpp"

namespace bnp {

// Two numbers that one instruction adds.
struct alignas(16) Pair {
    double first = 0, second = 0;

    Pair operator+(Pair other) const { return {first + other.first, second + other.second}; }
    Pair operator*(double factor) const { return {first * factor, second * factor}; }
};

class PackedColumns {
  public:
    int size() const { return count(ends_) - 1; }

    void add(std::span<const Entry> column) {
        for (const Entry entry : column) {
            if ((entry.value == 1 || entry.value == 2) && entry.row <= std::numeric_limits<std::uint16_t>::max())
                units_.insert(units_.end(), std::size_t(entry.value), static_cast<std::uint16_t>(entry.row));
            else
                others_.push_back(entry);
        }
        ends_.push_back({count(units_), count(others_)});
    }

    template <class Number>
    Number dot(int column, const Number* by_row) const {
        const auto [begin, end] = std::pair(ends_[column], ends_[column + 1]);
        Number sums[4] = {};
        int e = begin.units;
        for (; e + 4 <= end.units; e += 4)
            for (int lane = 0; lane < 4; ++lane) sums[lane] = sums[lane] + by_row[units_[e + lane]];
        for (; e < end.units; ++e) sums[0] = sums[0] + by_row[units_[e]];
        for (e = begin.others; e < end.others; ++e) sums[1] = sums[1] + by_row[others_[e].row] * others_[e].value;
        return (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }

  private:
    struct Ends {
        int units, others;
    };

    std::vector<Ends> ends_{{0, 0}};
    std::vector<std::uint16_t> units_;
    std::vector<Entry> others_;
};

}  // namespace bnp
