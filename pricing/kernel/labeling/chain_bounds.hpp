// Completion bounds for a chain, such as a knapsack's: the least cost from each vertex and value to the goal.
//
// With all arcs leading to higher vertices, one pass of dynamic programming finds them. It heeds only the main
// resource, rounded down to cells. Whatever else a path pays is never negative, so the bounds hold under any rules.
#pragma once

#include "meter.hpp"
#include "step.hpp"

namespace bnp {

class ChainBounds {
  public:
    ChainBounds(const Graph& graph, const Star& star, Meter& meter) {
        const Value most_cells = std::clamp<Value>(kMostWork / (graph.vertices + count(star.steps)), 1, kMostCells);
        while ((graph.horizon[0] >> shift_) >= most_cells) ++shift_;
        cells_ = (graph.horizon[0] >> shift_) + 1;
        least_.assign(std::size_t(cells_) * graph.vertices, kInfinity);
        std::fill_n(&least_[at(star.goal, 0)], cells_, 0.0);
        for (int i = 0; i < graph.vertices; ++i) {
            const int vertex = star.direction == kForward ? graph.vertices - 1 - i : i;
            for (int s = star.first[vertex]; s < star.first[vertex + 1]; ++s) relax(star.steps[s]);
        }
        meter.effort += cells_ * count(star.steps) / kCellsPerEffort;
        meter.bytes += std::int64_t(least_.size() * sizeof(double));
    }

    double least(int vertex, Value value) const { return least_[at(vertex, std::min(value >> shift_, cells_ - 1))]; }

  private:
    static constexpr Value kMostWork = 1 << 21, kMostCells = 2048, kCellsPerEffort = 16;

    std::size_t at(int vertex, Value cell) const { return std::size_t(vertex) * cells_ + cell; }

    void relax(const Step& step) {
        double* from = &least_[at(step.from, 0)];
        const double* to = &least_[at(step.to, 0)];
        const Value last = std::min(step.limit >> shift_, cells_ - 1);
        const Value use = step.use >> shift_, ready = step.ready >> shift_;
        for (Value cell = 0; cell <= last; ++cell)
            from[cell] = std::min(from[cell], step.cost + to[std::min(std::max(ready, cell + use), cells_ - 1)]);
    }

    int shift_ = 0;
    Value cells_;
    std::vector<double> least_;
};

}  // namespace bnp
