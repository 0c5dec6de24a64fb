// What a label remembers beside its cost and main resource, and how that changes along an arc.
//
// A state is a run of words: task memory | penalty remainders | last tasks | last second tasks | other resources.
// Any part but the first has no words unless the relaxation needs it, and costs nothing.
#pragma once

#include <algorithm>

#include "penalties.hpp"
#include "resources/resources.hpp"
#include "task_memory.hpp"

namespace bnp {

// The layout of a state, and its extension, dominance and join.
class Rules {
  public:
    Rules(const Graph& graph, const Relaxation& relaxation, Penalties penalties);

    const Graph& graph;
    const Penalties penalties;
    const Resources resources;
    const TaskMemory memory;
    const int heeded;  // of the graph's own resources
    const double resource_weight;
    int loop_length, second_length;
    int penalty_at, loop_at, second_at, resource_at, words;

    void start(Direction direction, Word* state) const;

    // A word of the state, and a bit in it that rules the step out: a quick, necessary test for `enter`.
    std::pair<int, Word> forbidding(const Step& step) const {
        const int bit = graph.inner_tasks.items.empty() ? memory.bit_of(graph.vertex_task[step.to]) : kNone;
        return bit == kNone ? std::pair(0, Word{0})
                            : std::pair(bit >> 6, Word{1} << (bit & 63) & memory.kept_along(step));
    }

    // Moves along an arc, short of the task of the vertex reached. Two halves are joined in this state. `before` may be
    // `state` itself.
    bool cross(Direction direction, const Step& step, const Word* before, Word* state, double& cost) const {
        state[0] = before[0] & memory.kept_along(step);
        for (int w = 1; w < penalty_at; ++w) state[w] = before[w];
        const int from = graph.vertex_task[step.from], to = graph.vertex_task[step.to];
        penalties.carry(before + penalty_at, state + penalty_at, direction == kForward ? from : to,
                        direction == kForward ? to : from);
        for (int w = loop_at; w < words; ++w) state[w] = before[w];
        if (resources.size() && !resources.extend(direction, step, state + resource_at, cost)) return false;
        return plain_arcs_ || do_arc_tasks(direction, step.arc, state, cost);
    }

    // The vertex's task, in two parts: whether it may be done, and its penalties.
    bool enter(int vertex, Word* state) const {
        return graph.vertex_task[vertex] == kNone || note(graph.vertex_task[vertex], state);
    }
    void pay(int vertex, Word* state, double& cost) const {
        if (graph.vertex_task[vertex] != kNone) charge(graph.vertex_task[vertex], state, cost);
    }

    bool take(Direction direction, const Step& step, Word* state, double& cost) const {
        if (!cross(direction, step, state, state, cost) || !enter(step.to, state)) return false;
        pay(step.to, state, cost);
        return true;
    }

    // Whether a state of this direction joins one of the other at the vertex. Adds what the resources charge for it.
    bool compatible(Direction direction, int vertex, const Word* one, const Word* other, double& cost) const {
        for (int w = 0; w < memory.words(); ++w)
            if (one[w] & other[w]) return false;
        if (!resources.joins(direction, vertex, one + resource_at, other + resource_at, cost)) return false;
        return loop_length + second_length == 0 || tails_fit(one, other);
    }

    bool dominates_in_resources(const Word* mine, const Word* theirs) const {
        return resources.dominates(mine + resource_at, theirs + resource_at);
    }

    // Whether the state forbids nothing that another label at this vertex could do, if that has no less of any amount.
    bool is_blank(int vertex, const Word* state, const Word* unreachable) const {
        if (resources.amounts() < resources.size()) return false;
        const int own = graph.vertex_task[vertex], bit = memory.bit_of(own);
        for (int w = 0; w < penalty_at; ++w)
            if (state[w] & ~unreachable[w] & ~(bit >> 6 == w ? Word{1} << (bit & 63) : 0)) return false;
        for (int w = loop_at; w < resource_at; ++w)
            if (task_at(state, w) != kNone && !(w == loop_at && w < second_at && task_at(state, w) == own))
                return false;
        return true;
    }

    bool forbids_last_task_only(const Word* state) const {
        return loop_length == 1 && second_length + resources.size() == 0 &&
               std::all_of(state, state + memory.words(), [](Word word) { return word == 0; });
    }

    bool clash(int one, int other) const { return one != kNone && std::ranges::count(graph.clashing[one], other) > 0; }
    static int task_at(const Word* state, int word) { return static_cast<int>(Value(state[word])); }

  private:
    bool note(int task, Word* state) const {
        if (!memory.visit(task, state)) return false;
        if (loop_length > 0 && !elementary_[task]) {
            for (int j = 0; j < loop_length; ++j)
                if (task_at(state, loop_at + j) == task) return false;
            push(state + loop_at, loop_length, task);
        }
        return true;
    }
    void charge(int task, Word* state, double& cost) const {
        penalties.visit(state + penalty_at, task, [&](int, double penalty) { cost += penalty; });
    }
    static void push(Word* recent, int length, int task) {
        for (int j = length - 1; j > 0; --j) recent[j] = recent[j - 1];
        recent[0] = static_cast<Word>(Value{task});
    }
    bool do_arc_tasks(Direction direction, int arc, Word* state, double& cost) const;
    bool tails_fit(const Word* one, const Word* other) const;

    std::vector<char> elementary_;
    bool plain_arcs_;
};

}  // namespace bnp
