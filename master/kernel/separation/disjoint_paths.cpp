// The vehicles of a set need two paths each from the depot, and carry the demand of every task on these paths that is
// not also deadheaded. The cheapest paths are a minimum-cost flow, whose potentials give the cut.
#include <cmath>
#include <queue>

#include "street_flow.hpp"

namespace bnp {

namespace {

// The minimum-cost flow, by successive shortest paths.
class Paths {
  public:
    Paths(int vertices, const std::vector<Edge>& edges, Value capacity, std::span<const bool> inside)
        : load(vertices, 0), flow_(vertices, edges), inside_(inside), via_(vertices), capacity_(double(capacity)) {
        for (const Edge& edge : edges) {
            const bool touches = inside[edge.one] || inside[edge.other];
            cost_.push_back(touches ? 0 : double(edge.demand));
            demand_ += touches ? double(edge.demand) : 0;
            border_ += inside[edge.one] != inside[edge.other] ? edge.flow : 0;
        }
        vehicles_ = std::ceil(demand_ / capacity_);
    }

    std::vector<double> load;  // the potentials

    // One more shortest path, if the vehicles need one.
    bool augment() {
        const int target = flow_.value < 2 * vehicles_ - 1e-6 ? search() : kNone;
        if (target == kNone) return false;
        double amount = 2 * vehicles_ - flow_.value;
        for (int v = target; v != 0; v = flow_.tail(via_[v])) amount = std::min(amount, room(via_[v]));
        for (int v = target; v != 0; v = flow_.tail(via_[v]))
            flow_.room[via_[v]] -= amount, flow_.room[via_[v] ^ 1] += amount;
        flow_.value += amount, highest_ = load[target];
        return true;
    }

    double violation() {
        double overload = demand_ - vehicles_ * (capacity_ - 2 * highest_), met = 0;
        const auto rise = [&](const Edge& edge) { return std::abs(load[edge.one] - load[edge.other]); };
        for (int e = 0; e < count(cost_); ++e)
            if (flow_.edges[e].demand) overload -= std::max(0.0, rise(flow_.edges[e]) - cost_[e]);
        flow_.steps += count(cost_);
        if (overload < 0.5) return -kInfinity;
        for (const Edge& edge : flow_.edges) met += edge.demand ? 0 : edge.flow * std::min(1.0, rise(edge) / overload);
        return 2 * (1 - met) - (border_ - 2 * vehicles_);
    }

    std::int64_t steps() const { return flow_.steps; }

  private:
    // Against the flow on its edge, an arc first takes that flow back, and its cost with it.
    double taken_back(int arc) const { return flow_.room[arc] - flow_.edges[arc / 2].flow; }
    bool undoes(int arc) const { return cost_[arc / 2] > 0 && taken_back(arc) > kNoFlow; }
    double room(int arc) const { return undoes(arc) ? taken_back(arc) : flow_.room[arc]; }

    // Dijkstra's method, up to the first vertex of the set. It raises the potentials.
    int search() {
        std::vector<double> distance(load.size(), kInfinity);
        std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> queue;
        for (queue.emplace(distance[0] = 0, 0); !queue.empty();) {
            const auto [so_far, v] = queue.top();
            queue.pop();
            if (so_far > distance[v]) continue;
            if (inside_[v]) {
                for (int w = 0; w < count(load); ++w) load[w] += std::min(distance[w], so_far);
                return v;
            }
            flow_.steps += 8 + 2 * count(flow_.out[v]);
            for (const int arc : flow_.out[v]) {
                const int w = flow_.head(arc);
                const double step = std::max(0.0, (undoes(arc) ? -1 : 1) * cost_[arc / 2] + load[v] - load[w]);
                if (flow_.room[arc] > kNoFlow && so_far + step < distance[w])
                    via_[w] = arc, queue.emplace(distance[w] = so_far + step, w);
            }
        }
        return kNone;
    }

    StreetFlow flow_;
    std::span<const bool> inside_;
    std::vector<int> via_;
    std::vector<double> cost_;
    double capacity_, demand_ = 0, border_ = 0, vehicles_ = 0, highest_ = 0;
};

}  // namespace

Ints loads_on_the_way(const std::vector<Edge>& edges, Value capacity, std::span<const bool> inside,
                      double least_violation, std::int64_t& effort) {
    Paths paths(count(inside), edges, capacity, inside);
    Ints best;
    while (paths.augment())
        if (const double violation = paths.violation(); violation > least_violation)
            least_violation = violation, best.assign(paths.load.begin(), paths.load.end());
    effort += paths.steps();
    return best;
}

}  // namespace bnp
