// What stays the same from one pricing round to the next.
#pragma once

#include <array>
#include <optional>

#include "types.hpp"

namespace bnp {

enum Direction { kForward = 0, kBackward = 1 };

// A user's resource: the C interface, and what is declared with it. A cost is infinite for a refusal.
struct SuppliedResource {
    using Extend = double (*)(std::int64_t arc, std::int64_t* state, const std::int64_t* data);
    using Dominates = std::int32_t (*)(const std::int64_t* state, const std::int64_t* other, const std::int64_t* data);
    using Join = double (*)(const std::int64_t* forward, const std::int64_t* backward, const std::int64_t* data);

    std::array<Extend, 2> extend;  // by direction; null backwards if there is no join
    Dominates dominates;           // null where less is better in each word
    Join join;
    std::array<Ints, 2> start;
    Ints data;
    Ints arcs;               // the number that the functions know each arc by, or `kNone`
    Ints limits, least_use;  // for each word, and words by arcs; or empty

    int size() const { return count(start[kForward]); }
};

// A network with its tables.
// Backward labels hold `horizon - latest value`, so both directions count upwards and share one labeling loop.
struct Graph {
    int vertices, arcs, resources, tasks, source, sink;
    bool needs_task;
    Ints tail, head, use, lower, upper, mirror;
    Ragged arc_tasks, second_tasks;
    Ints clashes;
    std::optional<Value> longest_duration;  // in the main resource
    std::vector<SuppliedResource> supplied;

    // Derived by `prepare`.
    std::vector<int> vertex_task{};  // the task that ends all arcs into a vertex; labels of both directions hold it
    Ragged inner_tasks{};            // an arc's tasks without that of its head
    Ragged clashing{};               // for a second task, itself and those that it clashes with
    Ints horizon{};
    std::vector<int> vertex_mirror{};  // empty unless the network reads the same in both directions
    std::array<Ints, 2> last_chance{};
    int level_shift = 0, levels = 0;     // labels are bucketed by `value >> level_shift`
    bool has_tasks_at_vertices = false;  // each vertex on the way has one, and arcs have no other
    bool has_free_arcs = false;          // some inner arc uses none of the main resource
    bool is_chain = false;               // there are such arcs, and every arc leads to a higher vertex

    void prepare();

    Value uses(int arc, int resource) const { return use[std::size_t(arc) * resources + resource]; }
    Value opens(Direction direction, int vertex, int resource) const {
        const int at = vertex * resources + resource;
        return direction == kForward ? lower[at] : horizon[resource] - upper[at];
    }
    Value closes(Direction direction, int vertex, int resource) const {
        const int at = vertex * resources + resource;
        return direction == kForward ? upper[at] : horizon[resource] - lower[at];
    }
    int root(Direction direction) const { return direction == kForward ? source : sink; }
    bool is_open(int vertex) const;
    // Whether a forward and a backward label tell all about the path that they make.
    bool can_join() const;
    Value floor_of(int level) const { return Value{level} << level_shift; }
    int level(Value value) const { return static_cast<int>(value >> level_shift); }

    // Whether the main resource rules out doing `task` later on (Feillet et al. 2004).
    bool unreachable(Direction direction, int vertex, Value value, int task) const {
        const Ints& table = last_chance[direction];
        return !table.empty() && value > table[std::size_t(vertex) * tasks + task];
    }

  private:
    void lift_tasks();
    void list_clashes();
    void choose_levels();
    void verify_mirror();
    void find_last_chances();
};

}  // namespace bnp
