// Costs above which an extension is dominated, whatever it remembers. They spare most extensions any further look.
//
// Such a bound comes from a blank label: one that forbids nothing that others at its vertex do not. Each vertex has a
// grid of them: its rows divide the current level, its columns the first amount of the other resources. A cell holds
// the least cost of a blank label that has no more of either than anything in the cell.
#pragma once

#include "resources/resources.hpp"

namespace bnp {

class DominanceGrid {
  public:
    DominanceGrid(const Graph& graph, const Resources& resources)
        : resources_(resources),
          rows_(1 << std::min(graph.level_shift, resources.amounts() ? kRowBitsBesideColumns : kRowBits)),
          row_shift_(graph.level_shift - std::countr_zero(unsigned(rows_))),
          column_shift_(resources.amounts() ? shift_to_fit(resources.limit(0), kColumnBits) : 0),
          columns_(resources.amounts() ? int(resources.limit(0) >> column_shift_) + 1 : 1),
          cells_((rows_ + 1) * columns_),
          further_(std::max(0, resources.amounts() - 1)),
          costs_(std::size_t(graph.vertices) * cells_, kInfinity),
          held_(costs_.size() * further_),
          is_changed_(graph.vertices, false) {}

    // The cell of a label whose value lies `above` the least that its vertex can have in this level.
    int cell(Value above, Value other) const {
        const auto row = std::min<Word>(Word(above) >> row_shift_, rows_);
        return int(row) * columns_ + int(std::clamp<Value>(other >> column_shift_, 0, columns_ - 1));
    }

    // Whether the grid alone decides. With further resources, `stops` has to look at the bounding label's.
    bool is_decisive() const { return further_ == 0; }
    const double* cells(int vertex) const { return &costs_[std::size_t(vertex) * cells_]; }
    double highest(int vertex) const { return is_decisive() ? *cells(vertex) : kInfinity; }

    bool has_columns() const { return is_decisive() && columns_ > 1; }
    int columns() const { return columns_; }

    // Whether any of a bucket's labels may get past, given their least costs by column, when they take an arc with this
    // cost and use of the other resource.
    bool lets_any(int vertex, const double* profile, double cost, Value use) const {
        if (use < 0) return true;
        const int shift = int(std::min<Value>(use >> column_shift_, columns_));
        const double* bounds = cells(vertex) + shift;
        double least = kInfinity;
#pragma omp simd reduction(min : least)
        for (int c = 0; c < columns_ - shift; ++c) {
            const double above = profile[c] + cost - std::min(bounds[c], std::numeric_limits<double>::max());
            least = above < least ? above : least;
        }
        return least <= 0;
    }

    // For a label with the resources `held` that is about to take `arc`; or with `kNone`, that has arrived.
    bool stops(int vertex, int cell, double cost, const Word* held, int arc) const {
        const std::size_t at = std::size_t(vertex) * cells_ + cell;
        if (cost <= costs_[at]) return false;
        for (int r = 0; r < further_; ++r) {
            const Value use = arc == kNone ? 0 : resources_.least_use(arc, r + 1);
            if (Value(held_[at * further_ + r]) > Value(held[r + 1]) + use) return false;
        }
        return true;
    }

    void record(int vertex, Value above, const Word* held, double cost) {
        const int column = resources_.amounts() ? int(rounded_up(Value(held[0]), column_shift_)) : 0;
        for (int row = int(std::min<Value>(rounded_up(above, row_shift_), rows_)); row <= rows_; ++row) {
            const std::size_t begin = std::size_t(vertex) * cells_ + row * columns_;
            std::size_t at = begin + column;
            for (; at < begin + columns_ && cost < costs_[at]; ++at) {
                costs_[at] = cost;
                for (int r = 0; r < further_; ++r) held_[at * further_ + r] = held[r + 1];
            }
            if (at == begin + column) return;
            is_changed_[vertex] = true;
        }
    }

    // No label to come has a lower value than those so far, so the last row holds for all of them.
    void move_on(int vertex) {
        if (!std::exchange(is_changed_[vertex], false)) return;
        const std::size_t begin = std::size_t(vertex) * cells_, last = begin + rows_ * columns_;
        for (std::size_t at = begin; at < last; at += columns_) {
            std::copy_n(&costs_[last], columns_, &costs_[at]);
            std::copy_n(held_.data() + last * further_, columns_ * further_, held_.data() + at * further_);
        }
    }

  private:
    static Value rounded_up(Value value, int shift) { return (value + (Value{1} << shift) - 1) >> shift; }

    const Resources& resources_;
    const int rows_, row_shift_, column_shift_, columns_, cells_, further_;
    std::vector<double> costs_;
    std::vector<Word> held_;  // of each cell's label, the further resources
    std::vector<char> is_changed_;
};

}  // namespace bnp
