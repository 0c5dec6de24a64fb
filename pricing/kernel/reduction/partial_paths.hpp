// The halves from which enumeration builds its paths: all the partial paths of one direction, up to a level, that some
// label of the other direction completes below the threshold.
#pragma once

#include "eliminate.hpp"

namespace bnp {

// Which paths to keep.
// If given, only elementary paths are listed, and of those with the same tasks only the ones of least `costs`, with
// what the resources charge. Among equally cheap ones, one is kept for each sum of `signatures`.
struct Preference {
    std::span<const double> costs;
    std::span<const std::int64_t> signatures;

    bool is_given() const { return !costs.empty(); }
};

// What a preference needs to know of a path.
struct Summary {
    double cost = 0;
    Word signature = 0, hash = 0;  // the latter of its tasks

    Summary operator+(const Summary& other) const {
        return {cost + other.cost, signature + other.signature, hash + other.hash};
    }
    // Provided that their tasks are the same.
    bool dominates(const Summary& other) const {
        constexpr double kCheaper = 1e-7;
        return hash == other.hash && cost <= other.cost + (signature == other.signature ? kTie : -kCheaper);
    }
};

inline Word mix(Word x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

// Chains the items of a vector by their keys. They need the members `key()` and `next`.
class HashChains {
  public:
    int first(Word key) const { return heads_[key & (heads_.size() - 1)]; }

    template <class Item>
    void link_last(std::vector<Item>& items) {
        const bool grows = 2 * items.size() > heads_.size();
        if (grows) heads_.assign(4 * heads_.size(), kNone);
        for (int i = grows ? 0 : count(items) - 1; i < count(items); ++i)
            items[i].next = std::exchange(heads_[items[i].key() & (heads_.size() - 1)], i);
    }

  private:
    std::vector<int> heads_ = std::vector<int>(1024, kNone);
};

// A partial path.
struct Partial {
    Label label;  // its parent is an index into `PartialPaths::all`
    Summary summary;
    int vertex, next = kNone;
    bool dominated = false;

    Word key() const { return summary.hash + mix(vertex); }
};

// Those of one direction.
// A state is that of the rules, then all the resources (also those that the round ignores), then the tasks done.
class PartialPaths {
  public:
    // Throws `Stop::effort_limit` at more than `most` partial paths.
    PartialPaths(const Round& round, Halves& halves, Direction direction, double threshold,
                 const Preference& preference, const ArcBounds& bounds, int levels, std::int64_t most);

    const Resources resources;
    const int resource_at, tasks_at, words;
    std::vector<Partial> all;

    const Word* state(int partial) const { return states_.data() + std::size_t(partial) * words; }

    // Calls `visit(step)` for each step that a partial path may take without being hopeless at first sight.
    template <class Visit>
    void each_step(const Partial& partial, Visit visit) const {
        for (const auto [s, latest] : steps_[partial.vertex]) {
            const Step& step = search_.star.steps[s];
            const Label& label = partial.label;
            if (label.value <= latest &&
                label.cost + step.cost + opposite_.least(step.to, step.after(label.value)) < threshold_)
                visit(s, step);
        }
        meter_.effort += 2 + count(steps_[partial.vertex]) / 4;
        meter_.poll();
    }

    // Moves the resources, the tasks and the summary along an arc, short of the task of the vertex reached.
    bool cross(const Step& step, Word* state, Summary& summary) const;

    // The arcs from a partial path's end back to the root, as a path from the source to the sink has them.
    void trace(int partial, bool mirrored, Ints& arcs) const;

  private:
    struct Usable {
        int step;
        Value latest;
    };

    void list_steps(const ArcBounds& bounds);
    void extend(int partial, Word* state);
    bool record(int task, Word* state, Summary& summary) const;
    bool dominates(const Partial& one, const Word* one_state, const Partial& other, const Word* other_state) const;
    bool is_dominated(const Partial& partial, const Word* state) const;
    void add(const Partial& partial, const Word* state);

    const Graph& graph_;
    const Rules& rules_;
    Search& search_;
    const Opposite opposite_;
    Meter& meter_;
    const double threshold_;
    const Preference preference_;
    const std::int64_t most_;
    std::vector<std::vector<Usable>> steps_;
    std::vector<std::vector<int>> by_level_;
    std::vector<Word> states_;
    HashChains chains_;
};

}  // namespace bnp
