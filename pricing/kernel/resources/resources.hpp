// All the resources that a label holds beside the main one, as one resource. The last line lists them.
#pragma once

#include "additive.hpp"
#include "duration.hpp"
#include "supplied.hpp"

namespace bnp {

// Lays the states of its parts side by side. They are composed when compiling, so a part that is idle costs one test.
template <Resource... Parts>
class ResourcePack {
    // Whether `test(part, its first word)` holds for all parts in use.
    template <class Test>
    bool all_parts(Test test) const {
        int end = 0;
        const auto passes = [&](const auto& part) {
            return part.size() == 0 || test(part, std::exchange(end, end + part.size()));
        };
        return (passes(std::get<Parts>(parts_)) && ...);
    }

  public:
    ResourcePack(const Graph& graph, Scope scope) : graph_(graph), parts_{Parts(graph, scope)...} {
        all_parts([&](const auto& part, int at) {
            if (amounts() == at) std::ranges::copy(part.amounts(), std::back_inserter(amounts_));
            size_ += part.size();
            return true;
        });
    }

    int size() const { return size_; }
    bool is_symmetric() const {
        return all_parts([](const auto& part, int) { return part.kIsSymmetric; });
    }
    void start(Direction direction, Word* state) const {
        all_parts([&](const auto& part, int at) { return part.start(direction, state + at), true; });
    }
    bool extend(Direction direction, const Step& step, Word* state, double& cost) const {
        return all_parts([&](const auto& part, int at) { return part.extend(direction, step, state + at, cost); });
    }
    bool dominates(const Word* state, const Word* other) const {
        return all_parts([&](const auto& part, int at) { return part.dominates(state + at, other + at); });
    }
    bool joins(Direction direction, int vertex, const Word* state, const Word* other, double& cost) const {
        return all_parts(
            [&](const auto& part, int at) { return part.joins(direction, vertex, state + at, other + at, cost); });
    }

    // The fast path. So many of the first words are an `Amount`.
    int amounts() const { return count(amounts_); }
    Value limit(int amount) const { return amounts_[amount].limit; }
    Value least_use(int arc, int amount) const {
        const Amount& own = amounts_[amount];
        return own.grows_with != kNone ? graph_.uses(arc, own.grows_with) : own.least_use ? own.least_use[arc] : 0;
    }
    // The most that a half may have if it is to join one that has `held`.
    Value room(int amount, Value held) const { return limit(amount) - (amounts_[amount].adds_up ? held : 0); }
    Value most_at(Direction direction, int vertex, int amount) const {
        const int windows = amounts_[amount].capped_by;
        return windows == kNone ? limit(amount) : graph_.closes(direction, vertex, windows);
    }

  private:
    const Graph& graph_;
    std::tuple<Parts...> parts_;
    std::vector<Amount> amounts_;
    int size_ = 0;
};

// `Additive` comes first, as its words are reported. Others that have only amounts follow, to stay on the fast path.
using Resources = ResourcePack<Additive, Duration, Supplied>;

}  // namespace bnp
