#include "task_memory.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace bnp {

namespace {

constexpr int kWordBits = 64;

// For each task, the tasks that have it as a neighbour, but none for an elementary task.
Ragged holders_of(int tasks, const std::vector<char>& neighbours, const std::vector<char>& elementary) {
    std::vector<std::pair<int, int>> pairs;
    const char *begin = neighbours.data(), *end = begin + neighbours.size();
    for (const char* at = begin; at < end && (at = static_cast<const char*>(std::memchr(at, 1, end - at))); ++at)
        if (const int task = int((at - begin) % tasks); !elementary[task])
            pairs.emplace_back(task, int((at - begin) / tasks));
    Ragged holders{Ints(tasks + 1, 0), Ints(pairs.size())};
    for (const auto& pair : pairs) ++holders.start[pair.first + 1];
    std::partial_sum(holders.start.begin(), holders.start.end(), holders.start.begin());
    Ints next = holders.start;
    for (const auto& [task, holder] : pairs) holders.items[next[task]++] = holder;
    return holders;
}

}  // namespace

TaskMemory::TaskMemory(const Graph& graph, const Relaxation& relaxation) : graph_(graph) {
    std::vector<char> elementary(graph.tasks, false);
    for (const int task : relaxation.elementary) elementary.at(task) = true;
    holders_ = holders_of(graph.tasks, relaxation.neighbours, elementary);

    // The idle bit and the elementary tasks come first, each with a bit of its own.
    int bits = 0;
    if (graph.needs_task) idle_bit_ = bits++;
    bit_of_.assign(graph.tasks, kNone);
    for (int task = 0; task < graph.tasks; ++task)
        if (elementary[task]) bit_of_[task] = bits++;
    const bool ng = !relaxation.neighbours.empty();
    is_packed_ = ng && graph.has_tasks_at_vertices && pack(bits);
    for (int task = 0; ng && !is_packed_ && task < graph.tasks; ++task)
        if (!elementary[task]) bit_of_[task] = bits++;
    words_ = is_packed_ ? 1 : std::max(1, words_for(bits));

    std::vector<Word> always(words_, 0);
    std::vector<int> names(words_ * kWordBits, kNone);
    for (int task = 0; task < graph.tasks; ++task) {
        if (elementary[task]) set_bit(always.data(), bit_of_[task]);
        if (elementary[task] || (ng && !is_packed_)) names[bit_of_[task]] = task;
    }
    for (int task = 0; task < graph.tasks; ++task) kept_.insert(kept_.end(), always.begin(), always.end());
    for (int task = 0; task < (is_packed_ ? graph.tasks : 1); ++task)
        task_of_.insert(task_of_.end(), names.begin(), names.end());
    for (int task = 0; task < graph.tasks; ++task) {
        if (is_packed_) task_of_[task * kWordBits + bit_of_[task]] = task;
        for (const auto holder : holders_[task]) {
            set_bit(&kept_[holder * words_], bit_of_[task]);
            if (is_packed_) task_of_[holder * kWordBits + bit_of_[task]] = task;
        }
    }
    everywhere_ = always[0];
}

// Greedy colouring. False if one word is too little.
bool TaskMemory::pack(int reserved) {
    if (reserved >= kWordBits) return false;
    std::vector<int> bits = bit_of_;
    std::vector<Word> taken(graph_.tasks, (Word{1} << reserved) - 1);
    for (int task = 0; task < graph_.tasks; ++task) {
        if (bits[task] != kNone) continue;
        Word used = taken[task];
        for (const auto holder : holders_[task]) used |= taken[holder];
        if ((bits[task] = std::countr_one(used)) == kWordBits) return false;
        set_bit(&taken[task], bits[task]);
        for (const auto holder : holders_[task]) set_bit(&taken[holder], bits[task]);
    }
    bit_of_ = std::move(bits);
    return true;
}

int TaskMemory::task_of(int vertex, int bit) const {
    if (!is_packed_) return task_of_[bit];
    const int own = graph_.vertex_task[vertex];
    return own == kNone ? kNone : task_of_[own * kWordBits + bit];
}

Word TaskMemory::expected(int vertex) const {
    const int own = graph_.vertex_task[vertex];
    return is_packed_ && own != kNone ? kept_[own] | Word{1} << bit_of_[own] : 0;
}

void TaskMemory::share(Star& star) const {
    if (!is_packed_) return;
    std::vector<Word> common(graph_.tasks);
    for (int vertex = 0; vertex < graph_.vertices; ++vertex) {
        std::ranges::fill(common, everywhere_);
        for (Word bits = expected(vertex) & ~everywhere_; bits; bits &= bits - 1) {
            const int bit = std::countr_zero(bits), task = task_of(vertex, bit);
            set_bit(&common[task], bit);
            for (const auto holder : holders_[task]) set_bit(&common[holder], bit);
        }
        for (int s = star.first[vertex]; s < star.first[vertex + 1]; ++s) {
            const int task = graph_.vertex_task[star.steps[s].to];
            star.steps[s].shared = task != kNone ? common[task] : Word{idle_bit_ != kNone};
        }
    }
}

void TaskMemory::start(Word* memory) const {
    std::fill_n(memory, words_, 0);
    if (idle_bit_ != kNone) set_bit(memory, idle_bit_);
}

}  // namespace bnp
