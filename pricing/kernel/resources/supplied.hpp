// The resources that a user supplies as C functions. `Resource` in resource.py has their contract.
//
// What they add to a cost is never negative, so each bound that leaves it out still holds. One without a join is idle
// in backward labels. These are then those of a relaxation: good for bounds, and for no half of a path.
#pragma once

#include <cmath>
#include <stdexcept>

#include "resource.hpp"

namespace bnp {

class Supplied {
  public:
    static constexpr bool kIsSymmetric = false;

    Supplied(const Graph& graph, Scope scope) : graph_(graph), weight_(scope.cost_weight) {
        for (const SuppliedResource& each : graph.supplied) size_ += each.size();
    }

    int size() const { return size_; }

    void start(Direction direction, Word* state) const {
        for (const SuppliedResource& each : graph_.supplied)
            state = std::ranges::copy(each.start[direction], state).out;
    }

    bool extend(Direction direction, const Step& step, Word* state, double& cost) const {
        return extend(direction, step.arc, state, cost);
    }

    bool extend(Direction direction, int arc, Word* words, double& cost) const {
        Value* state = reinterpret_cast<Value*>(words);
        for (const SuppliedResource& each : graph_.supplied) {
            if (const Value own = each.arcs[arc]; own != kNone && each.extend[direction]) {
                if (!pays(each.extend[direction](own, state, each.data.data()), cost)) return false;
                for (int w = 0; w < count(each.limits); ++w)
                    if (Word(state[w]) > Word(each.limits[w]))
                        throw std::domain_error("a resource's state is not between 0 and its limit");
            }
            state += each.size();
        }
        return true;
    }

    bool dominates(const Word* words, const Word* other_words) const {
        const Value *state = reinterpret_cast<const Value*>(words),
                    *other = reinterpret_cast<const Value*>(other_words);
        for (const SuppliedResource& each : graph_.supplied) {
            if (!each.dominates) {
                if (!std::equal(state, state + each.size(), other, std::less_equal())) return false;
            } else if (!std::equal(state, state + each.size(), other)) {
                const std::int32_t answer = each.dominates(state, other, each.data.data());
                if (answer < 0) throw std::domain_error("a resource's dominates has failed");
                if (answer == 0) return false;
            }
            state += each.size(), other += each.size();
        }
        return true;
    }

    bool joins(Direction direction, int vertex, const Word* state, const Word* other, double& cost) const {
        if (vertex == graph_.sink) return true;  // `extend` has seen the whole path
        const Value* forward = reinterpret_cast<const Value*>(direction == kForward ? state : other);
        const Value* backward = reinterpret_cast<const Value*>(direction == kForward ? other : state);
        for (const SuppliedResource& each : graph_.supplied) {
            if (each.join && !pays(each.join(forward, backward, each.data.data()), cost)) return false;
            forward += each.size(), backward += each.size();
        }
        return true;
    }

    std::vector<Amount> amounts() const {
        std::vector<Amount> all;
        for (const SuppliedResource& each : graph_.supplied) {
            if (each.limits.empty()) break;
            for (int w = 0; w < each.size(); ++w)
                all.push_back({.limit = each.limits[w],
                               .least_use = each.least_use.data() + std::size_t(w) * graph_.arcs,
                               .adds_up = false});
        }
        return all;
    }

    // What a path pays if its first `split` arcs are taken forwards and the rest backwards; infinite if it is refused.
    template <class Arcs>
    double cost_of(const Arcs& arcs, int split) const {
        std::vector<Word> states(2 * size_);
        Word *forward = states.data(), *backward = forward + size_;
        start(kForward, forward), start(kBackward, backward);
        double cost = 0;
        for (int i = 0; i < split; ++i)
            if (!extend(kForward, int(arcs[i]), forward, cost)) return kInfinity;
        for (int i = count(arcs) - 1; i >= split; --i)
            if (!extend(kBackward, int(arcs[i]), backward, cost)) return kInfinity;
        const bool fits =
            split == count(arcs) || joins(kForward, int(graph_.tail[arcs[split]]), forward, backward, cost);
        return fits ? cost : kInfinity;
    }

  private:
    bool pays(double answer, double& cost) const {
        if (answer == 0) return true;
        if (answer == kInfinity) return false;
        if (!(answer > 0 && answer == std::floor(answer)))
            throw std::domain_error("a resource has failed, or gives a cost that is negative or no whole number");
        cost += weight_ * answer;
        return true;
    }

    const Graph& graph_;
    double weight_;
    int size_ = 0;
};

}  // namespace bnp
