// One run of simulated annealing, from hot to cold, which may be done in slices.
#pragma once

#include "meter.hpp"
#include "moves.hpp"
#include "route_pool.hpp"

namespace bnp {

class Annealer {
  public:
    // The start may leave tasks out and break rules. A `heat` of 1 forgets it; at 0 the run is cold throughout.
    Annealer(const Problem& problem, const Tours& start, double heat, std::int64_t effort, Word seed);
    Annealer(const Annealer&) = delete;

    // Goes on for about the given effort, or to the end of the run or a limit. Returns the effort that it took.
    std::int64_t advance(std::int64_t effort, RoutePool& pool, const Limits& limits);
    bool is_finished() const { return spent() >= effort_; }

    Tours best;
    double best_cost = kInfinity;  // infinite until it has met a feasible solution

  private:
    std::int64_t spent() const;
    void load(const Tours& start);
    void set_temperatures(double heat);
    void iterate(RoutePool& pool);
    int next_seed();
    bool ruin_and_recreate(int seed, double slack);
    double penalised(const Score& change) const;
    void keep_if_best();
    void adapt();

    const Problem& problem_;
    SearchState state_;
    Plan& plan_;
    Ruin ruin_;
    Recreate recreate_;
    Splice splice_;
    Reassign reassign_;
    const std::int64_t effort_;
    std::int64_t iterations_ = 0;
    std::int64_t setup_effort_ = 0;  // reported by the first slice
    double hot_ = 0, cold_ = 0, temperature_ = 0;
    std::vector<double> urgency_;  // of each task that must be done: it grows while the task is left out
    int seed_ = 0;
    int light_ = 0;  // iterations without excess load since the price was last adapted
};

}  // namespace bnp
