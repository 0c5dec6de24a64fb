#include "rules.hpp"

namespace bnp {

Rules::Rules(const Graph& graph, const Relaxation& relaxation, Penalties penalties_)
    : graph(graph),
      penalties(std::move(penalties_)),
      resources(graph, relaxation.resources),
      bit_of(graph.tasks, kNone),
      elementary_(graph.tasks, false) {
    const bool ng = !relaxation.neighbours.empty();
    for (const int task : relaxation.elementary) elementary_.at(task) = true;
    for (int task = 0; task < graph.tasks; ++task)
        if (ng || elementary_[task]) {
            bit_of[task] = count(task_of);
            task_of.push_back(task);
        }
    if (graph.needs_task) {
        idle_bit_ = count(task_of);
        task_of.push_back(kNone);
    }
    memory_words = words_for(count(task_of));
    std::vector<Word> always(memory_words, 0);
    for (const int task : relaxation.elementary) set_bit(always.data(), bit_of[task]);
    for (int task = 0; task < graph.tasks; ++task) {
        kept_.insert(kept_.end(), always.begin(), always.end());
        for (int other = 0; ng && other < graph.tasks; ++other)
            if (relaxation.neighbours[std::size_t(task) * graph.tasks + other])
                set_bit(&kept_[task * memory_words], bit_of[other]);
    }

    loop_length = std::ranges::count(elementary_, false) ? std::min(relaxation.loop - 1, graph.tasks) : 0;
    second_length = graph.clashing.size() > 0 ? relaxation.second_loop - 1 : 0;
    other_resources = resources.size();
    penalty_at = memory_words;
    loop_at = penalty_at + penalties.words();
    second_at = loop_at + loop_length;
    resource_at = second_at + second_length;
    words = resource_at + other_resources;
    plain_arcs_ = graph.inner_tasks.items.empty() && second_length == 0;
}

void Rules::start(Direction direction, Word* state) const {
    std::fill(state, state + loop_at, 0);
    std::fill(state + loop_at, state + resource_at, static_cast<Word>(Value{kNone}));
    if (idle_bit_ != kNone) set_bit(state, idle_bit_);
    resources.start(direction, state + resource_at);
}

bool Rules::do_arc_tasks(Direction direction, int arc, Word* state, double& cost) const {
    const auto nth = [&](auto sequence, int i) {
        return static_cast<int>(sequence[direction == kForward ? i : count(sequence) - 1 - i]);
    };
    const auto tasks = graph.inner_tasks[arc], seconds = graph.second_tasks[arc];
    for (int i = 0; i < count(tasks); ++i)
        if (!visit(nth(tasks, i), state, cost)) return false;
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

bool Rules::is_blank(int vertex, const Word* state) const {
    const int own = graph.vertex_task[vertex], own_bit = own == kNone ? kNone : bit_of[own];
    for (int w = 0; w < memory_words; ++w)
        if (state[w] & ~(own_bit != kNone && own_bit >> 6 == w ? Word{1} << (own_bit & 63) : 0)) return false;
    for (int w = loop_at; w < resource_at; ++w)
        if (task_at(state, w) != kNone && !(w == loop_at && w < second_at && task_at(state, w) == own)) return false;
    return true;
}

}  // namespace bnp
