#include "enumerate.hpp"

namespace bnp {

namespace {

// Joins each forward half, on the arc on which it passes the midpoint or else on its last, with all backward halves.
class Joiner {
  public:
    Joiner(const Round& round, Halves& halves, const PartialPaths& forward, const PartialPaths& backward,
           double threshold, bool merges, std::int64_t most)
        : round_(round),
          graph_(round.graph),
          rules_(round.rules),
          meter_(halves.meter()),
          opposite_(halves.facing(kForward)),
          forward_(forward),
          backward_(backward),
          filter_(choose_filter(round.options.simd).scan),
          quantizer_(rules_),
          threshold_(threshold),
          merges_(merges),
          most_(most),
          state_(forward.words),
          tasks_(forward.words - forward.tasks_at) {
        store_backward_halves();
    }

    void join_all(int midpoint) {
        for (int f = 0; f < count(forward_.all); ++f) {
            const Partial& half = forward_.all[f];
            if (half.dominated) continue;
            forward_.each_step(half, [&](int s, const Step& step) {
                if (step.to == graph_.sink || graph_.level(step.after(half.label.value)) >= midpoint) join(f, s, step);
            });
        }
    }

    void list(Paths& found) const {
        for (const Route& route : routes_) {
            if (route.dominated) continue;
            Ints& arcs = found.arcs.items;
            forward_.trace(route.forward, false, arcs);
            std::reverse(arcs.begin() + found.arcs.start.back(), arcs.end());
            arcs.push_back(round_.stars[kForward].steps[route.step].arc);
            backward_.trace(route.backward, round_.symmetric, arcs);
            found.arcs.close();
            found.costs.push_back(route.cost);
        }
    }

  private:
    struct Route {
        double cost;
        Summary summary;
        int forward, step, backward, next = kNone;
        bool dominated = false;

        Word key() const { return summary.hash; }
    };

    // Into stores, by rising value, so that the vector filter can search them. A label's parent names the half.
    void store_backward_halves() {
        std::vector<std::pair<Value, int>> order;
        for (int b = 0; b < count(backward_.all); ++b)
            if (!backward_.all[b].dominated) order.emplace_back(backward_.all[b].label.value, b);
        std::ranges::sort(order);
        for (int v = 0; v < graph_.vertices; ++v) stores_.emplace_back(rules_, v);
        for (const auto& [value, b] : order) {
            const Partial& half = backward_.all[b];
            const Word* state = backward_.state(b);
            stores_[half.vertex].add({half.label.cost, value, b, kNone}, state, quantizer_.at_most(0, value, state, 0));
        }
        meter_.effort += 5 * count(order);
        meter_.bytes += count(order) * stores_[0].bytes_per_label();
    }

    void join(int f, int s, const Step& step) {
        const Partial& half = forward_.all[f];
        Word* state = state_.data();
        std::copy_n(forward_.state(f), forward_.words, state);
        double cost = half.label.cost + step.cost;
        Summary summary = half.summary;
        meter_.effort += 3;
        if (!forward_.cross(step, state, summary) || !rules_.cross(kForward, step, state, state, cost)) return;

        const Store& store = stores_[opposite_.vertex(step.to)];
        const Value most = graph_.horizon[0] - step.after(half.label.value);
        const Probe probe = quantizer_.joining(threshold_ - cost + kTie, most, state);
        const int among = int(std::ranges::upper_bound(store.labels, most, {}, &Label::value) - store.labels.begin());
        store.find(filter_, probe, false, 0, among, meter_.effort, [&](int l) {
            const Label& label = store.labels[l];
            double both = cost + label.cost;
            if (l >= among || !rules_.compatible(kForward, step.to, state, store.state(l), both)) return false;
            const int at = rules_.penalty_at;
            const double total = rules_.penalties.joined(state + at, store.state(l) + at, both, threshold_);
            if (!(total < threshold_)) return false;
            Summary whole = summary + backward_.all[label.parent].summary;
            if (fit(step.to, state, backward_.state(label.parent), whole.cost))
                offer({total, whole, f, s, label.parent});
            return false;
        });
        meter_.poll();
    }

    bool fit(int vertex, const Word* one, const Word* other, double& cost) {
        meter_.effort += 1;
        for (int w = forward_.tasks_at; w < forward_.words; ++w) {
            if (one[w] & other[w]) return false;
            tasks_[w - forward_.tasks_at] = one[w] | other[w];
        }
        return forward_.resources.joins(kForward, vertex, one + forward_.resource_at, other + forward_.resource_at,
                                        cost);
    }

    // `tasks_` has the route's tasks. It takes the place of the first route that it dominates.
    void offer(const Route& route) {
        meter_.effort += 4;
        bool is_placed = false;
        for (int r = merges_ ? chains_.first(route.key()) : kNone; r != kNone; r = routes_[r].next) {
            Route& other = routes_[r];
            if (other.dominated || other.key() != route.key() ||
                !std::equal(tasks_.begin(), tasks_.end(), task_sets_.data() + std::size_t(r) * tasks_.size()))
                continue;
            if (!is_placed && other.summary.dominates(route.summary)) return;
            if (!route.summary.dominates(other.summary)) continue;
            other = {route.cost, route.summary, route.forward, route.step, route.backward, other.next, is_placed};
            is_placed = true;
        }
        if (is_placed) return;
        if (count(routes_) >= most_) throw Stop::effort_limit;
        routes_.push_back(route);
        task_sets_.insert(task_sets_.end(), tasks_.begin(), tasks_.end());
        if (merges_) chains_.link_last(routes_);
        meter_.effort += 6;
        meter_.bytes += std::int64_t(sizeof(Route) + (tasks_.size() + 2) * sizeof(Word));
    }

    const Round& round_;
    const Graph& graph_;
    const Rules& rules_;
    Meter& meter_;
    const Opposite opposite_;
    const PartialPaths &forward_, &backward_;
    const Filter filter_;
    const Quantizer quantizer_;
    const double threshold_;
    const bool merges_;
    const std::int64_t most_;
    std::vector<Store> stores_;
    std::vector<Route> routes_;
    std::vector<Word> task_sets_, state_, tasks_;
    HashChains chains_;
};

// The values as the mirror image of each arc has them.
template <class T>
std::vector<T> mirrored(const Graph& graph, std::span<const T> values) {
    std::vector<T> image(values.size());
    for (std::size_t a = 0; a < values.size(); ++a) image[a] = values[graph.mirror[a]];
    return image;
}

}  // namespace

// A half that another dominates leaves no loss: with the other in its place, a route does the same tasks for no more.
Paths enumerate(const Round& round, double threshold, std::int64_t most, const Preference& preference,
                ArcBounds& bounds, int& midpoint) {
    Halves halves(round);
    Paths found;
    found.report = halves.measure([&] {
        halves.meet(true, threshold, midpoint);
        const int middle = round.graph.can_join() ? halves.side(kForward).next_level : round.graph.levels;
        halves.complete(kForward, threshold);
        halves.complete(kBackward, threshold);
        ArcBounds complete;
        bound_arcs(round, halves, threshold, false, complete);
        bounds = std::move(complete);

        for (const auto [share, growth] : kTrials)
            if (preference.is_given() && threshold > 0 && most >= kTriedFrom)
                PartialPaths(round, halves, kForward, share * threshold, preference, bounds, middle,
                             kTiedHalves + most / growth);
        const PartialPaths forward(round, halves, kForward, threshold, preference, bounds, middle, most);
        std::optional<PartialPaths> backward;
        const int rest = std::max(0, round.graph.levels - middle);
        std::vector<double> costs;
        Ints signatures;
        if (!round.symmetric) {
            backward.emplace(round, halves, kBackward, threshold, preference, bounds, rest, most);
        } else {
            costs = mirrored(round.graph, preference.costs), signatures = mirrored(round.graph, preference.signatures);
            if (!std::ranges::equal(costs, preference.costs) || !std::ranges::equal(signatures, preference.signatures))
                backward.emplace(round, halves, kBackward, threshold, Preference{costs, signatures}, bounds, rest,
                                 most);
        }
        Joiner joiner(round, halves, forward, backward ? *backward : forward, threshold, preference.is_given(), most);
        joiner.join_all(middle);
        joiner.list(found);
    });
    return found;
}

}  // namespace bnp
