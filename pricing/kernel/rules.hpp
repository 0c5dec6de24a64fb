// What a label remembers beside its cost and main resource, and how that changes along an arc.
//
// A state is a run of words: task memory | penalty remainders | last tasks | last second tasks | other resources.
// A part that the relaxation does not need has no words, and costs nothing.
#pragma once

#include <algorithm>

#include "penalties.hpp"
#include "resources.hpp"

namespace bnp {

struct Relaxation {
    int loop = 1, second_loop = 1;
    std::vector<int> elementary;
    std::vector<char> neighbours;  // tasks by tasks, or empty
    int resources = 1;             // those after the first so many are ignored
};

// An arc as one direction sees it: `value` becomes `max(ready, value + use)`, provided that it is at most `limit`.
struct Step {
    double cost;
    Value use, ready, limit;
    int arc, from, to;

    Value after(Value value) const { return std::max(ready, value + use); }
};

class Rules {
  public:
    Rules(const Graph& graph, const Relaxation& relaxation, Penalties penalties);

    const Graph& graph;
    const Penalties penalties;
    const Resources resources;
    int memory_words, loop_length, second_length, other_resources;
    int penalty_at, loop_at, second_at, resource_at, words;
    std::vector<int> bit_of;   // a task's place in the memory, or `kNone`
    std::vector<int> task_of;  // the reverse

    void start(Direction direction, Word* state) const;

    // A quick, necessary test for `arrive`.
    bool remembers(const Word* state, int task) const {
        if (task == kNone) return false;
        return bit_of[task] != kNone && has_bit(state, bit_of[task]);
    }

    // Moves along an arc, short of the task of the vertex reached. Two halves are joined in this state.
    bool cross(Direction direction, const Step& step, Word* state, double& cost) const {
        if (other_resources && !resources.cross(direction, step.arc, step.to, state + resource_at)) return false;
        const int from = graph.vertex_task[step.from], to = graph.vertex_task[step.to];
        penalties.forget(state + penalty_at, direction == kForward ? from : to, direction == kForward ? to : from);
        return plain_arcs_ || do_arc_tasks(direction, step.arc, state, cost);
    }

    bool arrive(int vertex, Word* state, double& cost) const {
        return graph.vertex_task[vertex] == kNone || visit(graph.vertex_task[vertex], state, cost);
    }

    bool compatible(const Word* one, const Word* other) const {
        for (int w = 0; w < memory_words; ++w)
            if (one[w] & other[w]) return false;
        if (!resources.fit(one + resource_at, other + resource_at)) return false;
        return loop_length + second_length == 0 || tails_fit(one, other);
    }

    bool has_no_more_resources(const Word* mine, const Word* theirs) const {
        return resources.are_at_most(mine + resource_at, theirs + resource_at);
    }

    // Whether the state forbids and owes nothing that another label at this vertex does not.
    bool is_blank(int vertex, const Word* state) const;

    bool forbids_last_task_only(const Word* state) const {
        return loop_length == 1 && second_length + other_resources == 0 &&
               std::all_of(state, state + memory_words, [](Word word) { return word == 0; });
    }

    bool clash(int one, int other) const { return one != kNone && std::ranges::count(graph.clashing[one], other) > 0; }
    static int task_at(const Word* state, int word) { return static_cast<int>(Value(state[word])); }

  private:
    bool visit(int task, Word* state, double& cost) const {
        if (remembers(state, task)) return false;
        for (int w = 0; w < memory_words; ++w) state[w] &= kept_[task * memory_words + w];
        if (bit_of[task] != kNone) set_bit(state, bit_of[task]);
        if (loop_length > 0 && !elementary_[task]) {
            for (int j = 0; j < loop_length; ++j)
                if (task_at(state, loop_at + j) == task) return false;
            push(state + loop_at, loop_length, task);
        }
        penalties.visit(state + penalty_at, task, [&](int, double penalty) { cost += penalty; });
        return true;
    }
    static void push(Word* recent, int length, int task) {
        for (int j = length - 1; j > 0; --j) recent[j] = recent[j - 1];
        recent[0] = static_cast<Word>(Value{task});
    }
    bool do_arc_tasks(Direction direction, int arc, Word* state, double& cost) const;
    bool tails_fit(const Word* one, const Word* other) const;

    std::vector<Word> kept_;
    std::vector<char> elementary_;
    int idle_bit_ = kNone;  // set until the first task: two idle halves do not join
    bool plain_arcs_;
};

}  // namespace bnp
