#include "rules.hpp"

namespace bnp {

Rules::Rules(const Graph& graph, const Relaxation& relaxation, Penalties penalties_)
    : graph(graph),
      penalties(std::move(penalties_)),
      resources(graph, {relaxation.resources, relaxation.resource_weight}),
      memory(graph, relaxation),
      heeded(std::min(relaxation.resources, graph.resources)),
      resource_weight(relaxation.resource_weight),
      elementary_(graph.tasks, false) {
    for (const int task : relaxation.elementary) elementary_.at(task) = true;
    loop_length = std::ranges::count(elementary_, false) ? std::min(relaxation.loop - 1, graph.tasks) : 0;
    second_length = graph.clashing.size() > 0 ? relaxation.second_loop - 1 : 0;
    penalty_at = memory.words();
    loop_at = penalty_at + penalties.words();
    second_at = loop_at + loop_length;
    resource_at = second_at + second_length;
    words = resource_at + resources.size();
    plain_arcs_ = graph.inner_tasks.items.empty() && second_length == 0;
}

void Rules::start(Direction direction, Word* state) const {
    memory.start(state);
    std::fill(state + penalty_at, state + loop_at, 0);
    std::fill(state + loop_at, state + resource_at, static_cast<Word>(Value{kNone}));
    resources.start(direction, state + resource_at);
}

bool Rules::do_arc_tasks(Direction direction, int arc, Word* state, double& cost) const {
    const auto nth = [&](auto sequence, int i) {
        return static_cast<int>(sequence[direction == kForward ? i : count(sequence) - 1 - i]);
    };
    const auto tasks = graph.inner_tasks[arc], seconds = graph.second_tasks[arc];
    for (int i = 0; i < count(tasks); ++i) {
        if (!note(nth(tasks, i), state)) return false;
        charge(nth(tasks, i), state, cost);
    }
    for (int i = 0; i < count(seconds) && second_length > 0; ++i) {
        for (int j = 0; j < second_length; ++j)
            if (clash(task_at(state, second_at + j), nth(seconds, i))) return false;
        push(state + second_at, second_length, nth(seconds, i));
    }
    return true;
}

bool Rules::tails_fit(const Word* one, const Word* other) const {
    for (int i = 0; i < loop_length && task_at(one, loop_at + i) != kNone; ++i)
        for (int j = 0; i + j < loop_length; ++j)
            if (one[loop_at + i] == other[loop_at + j]) return false;
    for (int i = 0; i < second_length; ++i)
        for (int j = 0; i + j < second_length; ++j)
            if (clash(task_at(one, second_at + i), task_at(other, second_at + j))) return false;
    return true;
}

}  // namespace bnp
