#include "graph.hpp"

#include <algorithm>

namespace bnp {

void Graph::prepare() {
    horizon.assign(resources, 0);
    for (int v = 0; v < vertices; ++v)
        for (int r = 0; r < resources; ++r) horizon[r] = std::max(horizon[r], upper[v * resources + r]);
    lift_tasks();
    list_clashes();
    choose_levels();
    verify_mirror();
    if (vertices <= kMostVerticesForAllPairs) find_last_chances();
}

bool Graph::is_open(int vertex) const {
    for (int r = 0; r < resources; ++r)
        if (opens(kForward, vertex, r) > closes(kForward, vertex, r)) return false;
    return true;
}

bool Graph::can_join() const {
    return std::ranges::all_of(supplied, [](const SuppliedResource& each) { return each.join != nullptr; });
}

void Graph::lift_tasks() {
    constexpr int kUnseen = -2;
    vertex_task.assign(vertices, kUnseen);
    for (int a = 0; a < arcs; ++a) {
        const int last = arc_tasks[a].empty() ? kNone : static_cast<int>(arc_tasks[a].back());
        int& shared = vertex_task[head[a]];
        shared = shared == kUnseen || shared == last ? last : kNone;
    }
    std::ranges::replace(vertex_task, kUnseen, kNone);
    vertex_task[sink] = kNone;
    for (int a = 0; a < arcs; ++a)
        inner_tasks.append(arc_tasks[a].first(arc_tasks[a].size() - (vertex_task[head[a]] != kNone)));
    has_tasks_at_vertices = inner_tasks.items.empty() &&
                            std::ranges::all_of(head, [&](auto v) { return v == sink || vertex_task[v] != kNone; });
}

void Graph::list_clashes() {
    std::int64_t symbols = 0;
    for (const auto task : second_tasks.items) symbols = std::max(symbols, task + 1);
    for (const auto task : clashes) symbols = std::max(symbols, task + 1);
    std::vector<Ints> lists(symbols);
    for (std::size_t i = 0; i < clashes.size(); ++i) lists[clashes[i]].push_back(clashes[i ^ 1]);
    for (std::int64_t task = 0; task < symbols; ++task) {
        lists[task].push_back(task);
        clashing.append(lists[task]);
    }
}

// With levels no wider than the shortest arc, no label is extended into its own level.
void Graph::choose_levels() {
    Value shortest = horizon[0];
    for (int a = 0; a < arcs; ++a) {
        if (tail[a] == source || head[a] == sink) continue;
        if (uses(a, 0) > 0) shortest = std::min(shortest, uses(a, 0));
        has_free_arcs |= uses(a, 0) == 0 && arc_tasks[a].empty();
    }
    is_chain = has_free_arcs && std::ranges::equal(tail, head, std::less());
    const Value width = std::max<Value>(1, std::min(shortest, horizon[0] / kFewestLevels));
    level_shift = static_cast<int>(std::bit_width(static_cast<Word>(width))) - 1;
    while ((horizon[0] >> level_shift) >= kMostLevels) ++level_shift;
    levels = level(horizon[0]) + 1;
}

void Graph::verify_mirror() {
    if (mirror.empty() || !second_tasks.items.empty()) return;
    std::vector<int> image(vertices, kNone);
    const auto maps = [&](std::int64_t from, std::int64_t to) {
        const int v = static_cast<int>(from), w = static_cast<int>(to);
        if (image[v] != kNone) return image[v] == w;
        image[v] = w;
        for (int r = 0; r < resources; ++r)
            if (opens(kBackward, v, r) != opens(kForward, w, r) || closes(kBackward, v, r) != closes(kForward, w, r))
                return false;
        return vertex_task[v] == vertex_task[w];
    };
    if (!maps(source, sink) || !maps(sink, source)) return;
    for (int a = 0; a < arcs; ++a) {
        const int b = static_cast<int>(mirror[a]);
        const auto there = inner_tasks[a], back = inner_tasks[b];
        if (mirror[b] != a || !maps(tail[a], head[b]) || !maps(head[a], tail[b]) ||
            !std::equal(there.begin(), there.end(), back.rbegin(), back.rend()))
            return;
        for (int r = 0; r < resources; ++r)
            if (uses(a, r) != uses(b, r)) return;
    }
    vertex_mirror = std::move(image);
}

// Shortest paths, not direct arcs: the triangle inequality need not hold.
void Graph::find_last_chances() {
    const Value far = horizon[0] + 1;
    const int n = vertices;
    Ints least(n * n, far);
    for (int a = 0; a < arcs; ++a) least[tail[a] * n + head[a]] = std::min(least[tail[a] * n + head[a]], uses(a, 0));
    for (int via = 0; via < n; ++via)
        for (int from = 0; from < n; ++from)
            if (const Value first = least[from * n + via]; first < far)
                for (int to = 0; to < n; ++to)
                    least[from * n + to] = std::min(least[from * n + to], first + least[via * n + to]);

    for (const Direction direction : {kForward, kBackward}) {
        Ints& table = last_chance[direction];
        table.assign(std::size_t(n) * tasks, -1);
        const auto distance = [&](int v, int w) { return direction == kForward ? least[v * n + w] : least[w * n + v]; };
        const auto offer = [&](int v, std::int64_t task, Value latest) {
            Value& entry = table[std::size_t(v) * tasks + task];
            entry = std::max(entry, latest);
        };
        for (int w = 0; w < n; ++w)
            for (int v = 0; v < n && vertex_task[w] != kNone; ++v)
                offer(v, vertex_task[w], closes(direction, w, 0) - distance(v, w));
        for (int a = 0; a < arcs; ++a) {
            const int from = static_cast<int>(direction == kForward ? tail[a] : head[a]);
            const int to = static_cast<int>(direction == kForward ? head[a] : tail[a]);
            for (const auto task : inner_tasks[a])
                for (int v = 0; v < n; ++v)
                    offer(v, task, closes(direction, to, 0) - uses(a, 0) - (v == from ? 0 : distance(v, from)));
        }
    }
}

}  // namespace bnp
