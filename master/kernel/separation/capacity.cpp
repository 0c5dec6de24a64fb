#include <algorithm>
#include <map>
#include <numeric>
#include <random>

#include "separation.hpp"

namespace bnp {

namespace {

constexpr float kBarred = 1e30f;  // in the score of a move
constexpr int kTabuTenure = 5;
constexpr std::int64_t kMostWork = 12'000'000;  // looks at a vertex

// A vertex set that grows and shrinks, and knows what moving each vertex would do to its border and its demand.
class MovingSet {
  public:
    MovingSet(int vertices, const std::vector<Edge>& edges)
        : inside(vertices, false),
          around_(vertices),
          degree_(vertices, 0),
          flow_in_(vertices, 0),
          edges_in_(vertices, 0),
          demand_out_(vertices, 0),
          rounded_(4 * std::size_t(vertices)) {
        for (const Edge& edge : edges) {
            demand_out_[edge.one] += edge.demand;
            if (edge.one == edge.other) continue;
            demand_out_[edge.other] += edge.demand;
            degree_[edge.one] += edge.flow, degree_[edge.other] += edge.flow;
            around_[edge.one].push_back(edge);
            around_[edge.other].push_back({edge.other, edge.one, edge.flow, edge.demand});
        }
        for (int v = 0; v < vertices; ++v) round(v);
    }

    std::vector<char> inside;
    double border = 0;
    Value demand = 0;
    int size = 0;

    // The changes by vertex, rounded for vector instructions. They only guide the search.
    struct Moves {
        const float *border, *demand, *inside;
        const float* off_rim;  // `kBarred` unless an edge, in use or not, joins the vertex to the other side
    };
    Moves moves() const {
        const float* first = rounded_.data();
        return {first, first + inside.size(), first + 2 * inside.size(), first + 3 * inside.size()};
    }

    double border_change(int v) const { return (inside[v] ? -1 : 1) * (degree_[v] - 2 * flow_in_[v]); }
    Value demand_change(int v) const { return (inside[v] ? -1 : 1) * demand_out_[v]; }

    void move(int v) {
        const int sign = inside[v] ? -1 : 1;
        border += border_change(v), demand += demand_change(v), size += sign;
        inside[v] = !inside[v];
        for (const Edge& edge : around_[v]) {
            flow_in_[edge.other] += sign * edge.flow;
            edges_in_[edge.other] += sign;
            demand_out_[edge.other] -= sign * edge.demand;
            round(edge.other);
        }
        round(v);
    }

  private:
    void round(int v) {
        const bool is_on_rim = inside[v] ? edges_in_[v] < count(around_[v]) : edges_in_[v] > 0;
        const std::size_t size = inside.size();
        rounded_[v] = float(border_change(v)), rounded_[size + v] = float(demand_change(v));
        rounded_[2 * size + v] = inside[v], rounded_[3 * size + v] = is_on_rim ? 0 : kBarred;
    }

    std::vector<std::vector<Edge>> around_;
    std::vector<double> degree_, flow_in_;
    std::vector<int> edges_in_;
    Ints demand_out_;  // of a vertex's edges whose other end is not inside
    std::vector<float> rounded_;
};

// Greedy and tabu searches on one moving set, and the violated sets that they meet.
class Separator {
  public:
    Separator(int vertices, const std::vector<Edge>& edges, Value capacity, double least_violation)
        : vertices_(vertices),
          capacity_(capacity),
          least_violation_(least_violation),
          set_(vertices, edges),
          scores_(vertices) {}

    // Grows a set from the seed, by the flow that a vertex adds less `greed` times the vehicles that it asks for.
    // Wherever the set is about to need, or has just come to need, one more vehicle, a tabu search takes over.
    void grow(int seed, double greed) {
        const auto price = float(2 * greed / double(capacity_));
        for (int v = seed; v != kNone && !has_done_enough();) {
            const Value before = vehicles(set_.demand);
            set_.move(v);
            offer();
            if (const Value needed = vehicles(set_.demand); needed > before && set_.size > 1) search_around(needed);
            score([&](const auto& m, int w) {
                return m.border[w] - price * m.demand[w] + m.off_rim[w] + kBarred * m.inside[w];
            });
            v = cheapest();
        }
        for (int v = 1; v < vertices_; ++v)
            if (set_.inside[v]) set_.move(v);
    }

    // The same from the other end: the depot's side grows, on a path that the random numbers vary.
    void shrink(double greed, std::minstd_rand& random) {
        const auto price = float(2 * greed / double(capacity_));
        std::vector<float> noise(vertices_);
        for (int v = 1; v < vertices_; ++v) set_.move(v), noise[v] = float(random() % 1000) / 1000;
        while (set_.size > 0 && !has_done_enough()) {
            offer();
            score([&, noise = noise.data()](const auto& m, int w) {
                return m.border[w] - price * m.demand[w] + noise[w] + m.off_rim[w] * (1e3f / kBarred) +
                       kBarred * (1 - m.inside[w]);
            });
            const int v = cheapest();
            const Value needed = vehicles(set_.demand);
            if (vehicles(set_.demand + set_.demand_change(v)) < needed) search_around(needed);
            set_.move(v);
        }
    }

    bool has_done_enough() const { return work_ > kMostWork; }

    Ragged best(int most) const {
        RankedSets ranked;
        for (const auto& [members, violation] : found_)
            ranked.emplace_back(1e-4 * count(members) - violation, &members);
        return first_sets(ranked, most);
    }

  private:
    Value vehicles(Value demand) const { return (demand + capacity_ - 1) / capacity_; }

    template <class Score>
    void score(Score of_vertex) {
        work_ += vertices_;
        const auto moves = set_.moves();
        float* scores = scores_.data();
#pragma omp simd
        for (int v = 1; v < vertices_; ++v) scores[v] = of_vertex(moves, v);
    }

    int cheapest() const {
        float least = kBarred;
#pragma omp simd reduction(min : least)
        for (int v = 1; v < vertices_; ++v) least = scores_[v] < least ? scores_[v] : least;
        return least < kBarred / 2 ? int(std::find(scores_.begin() + 1, scores_.end(), least) - scores_.begin())
                                   : kNone;
    }

    // Shrinks the border while the set needs `needed` vehicles, or nearly so; then puts the set back.
    void search_around(Value needed) {
        if (set_.border > 2 * double(needed) + 2.5 || set_.border < 2 * double(needed) - 1) return;
        std::vector<int> moves;
        const Value enough = (needed - 1) * capacity_ + 1;
        for (int round = 0; round < 3 * kTabuTenure; ++round) {
            const float lacking = float(enough - set_.demand), price = 4 / float(capacity_);
            score([&](const auto& m, int v) {
                const float lack = lacking - m.demand[v];
                return m.border[v] + m.off_rim[v] + (lack > 0 ? 0.3f + price * lack : 0);
            });
            for (const int recent : std::span(moves).last(std::min(kTabuTenure, count(moves))))
                scores_[recent] = kBarred;
            const int v = cheapest();
            if (v == kNone || (set_.inside[v] && set_.size == 1)) break;
            set_.move(v);
            moves.push_back(v);
            offer();
        }
        for (const int v : moves) set_.move(v);
    }

    void offer() {
        const double violation = 2 * double(vehicles(set_.demand)) - set_.border;
        if (violation < least_violation_ || has_done_enough()) return;
        work_ += 8 * vertices_;
        std::vector<int> members;
        for (int v = 1; v < vertices_; ++v)
            if (set_.inside[v]) members.push_back(v);
        found_.emplace(std::move(members), violation);
    }

    const int vertices_;
    const Value capacity_;
    const double least_violation_;
    std::int64_t work_ = 0;
    MovingSet set_;
    std::vector<float> scores_;
    std::map<std::vector<int>, double> found_;
};

}  // namespace

Ragged separate_capacity(int vertices, const std::vector<Edge>& edges, Value capacity, double least_violation,
                         int most) {
    Separator separator(vertices, edges, capacity, least_violation);
    std::minstd_rand random;
    std::vector<int> seeds(vertices - 1);
    std::iota(seeds.begin(), seeds.end(), 1);
    for (int run = 0; run < count(seeds) && !separator.has_done_enough(); ++run) {
        std::swap(seeds[run], seeds[run + random() % (seeds.size() - run)]);
        if (run % 2 == 0) separator.shrink(0.5 * (run / 2 % 4), random);
        for (const double greed : {0.01, 1.0}) separator.grow(seeds[run], greed);
    }
    return separator.best(most);
}

}  // namespace bnp
