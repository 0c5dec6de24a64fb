// The routes of good solutions that searches have met, for set partitioning.
#pragma once

#include <unordered_map>

#include "plan.hpp"

namespace bnp {

// Routes by their stops, with the type of each.
struct Tours {
    Ragged stops;
    Ints types;
};

class RoutePool {
  public:
    // A feasible route, which is part of a solution of the given cost.
    void add(const Plan& plan, int r, double solution_cost);
    // Those of the cheapest solutions first. Of routes with equal tasks and type, only the cheapest.
    Tours best(int most) const;

  private:
    struct Met {
        double solution_cost = kInfinity, cost = kInfinity;
        int type = 0;
        std::vector<int> stops;
    };

    std::vector<std::pair<double, Word>> ranked() const;

    std::unordered_map<Word, Met> routes_;
};

}  // namespace bnp
