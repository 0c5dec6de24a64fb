#include "enumerate.hpp"

namespace bnp {

namespace {

constexpr double kCheaper = 1e-7;

Word mix(Word x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

// Extends partial paths forwards, as long as some backward label completes them below the threshold.
class Enumerator {
  public:
    Enumerator(const Round& round, Halves& halves, double threshold, std::int64_t most, const Preference& preference,
               const ArcBounds* bounds)
        : graph_(round.graph),
          rules_(round.rules),
          halves_(halves),
          search_(halves.side(kForward)),
          threshold_(threshold),
          most_(most),
          preference_(preference),
          merges_(!preference.costs.empty()),
          resources_(graph_, graph_.resources),
          resource_at_(rules_.words),
          visited_at_(resource_at_ + resources_.size()),
          words_(visited_at_ + (merges_ ? words_for(graph_.tasks) : 0)),
          steps_(graph_.vertices),
          by_level_(graph_.levels),
          table_(1024, kNone) {
        for (int s = 0; s < count(search_.star.steps); ++s) {
            const Step& step = search_.star.steps[s];
            if (!bounds || bounds->bounds[step.arc] < kInfinity)
                steps_[step.from].push_back({s, bounds ? bounds->windows[2 * std::size_t(step.arc) + 1] : step.limit});
        }
    }

    void run(Paths& found) {
        std::vector<Word> state(words_, 0);
        rules_.start(kForward, state.data());
        resources_.start(kForward, state.data() + resource_at_);
        if (!graph_.is_open(graph_.source)) return;
        add({search_.stores[graph_.source].labels[0], 0, 0, 0, graph_.source}, state.data());
        for (auto& level : by_level_)
            while (!level.empty()) {
                std::vector<int> wave = std::exchange(level, {});
                std::ranges::stable_sort(wave, {}, [&](int p) { return partials_[p].vertex; });
                for (const int p : wave)
                    if (!partials_[p].beaten) extend(p, state.data());
            }
        for (const Partial& partial : partials_)
            if (partial.vertex == graph_.sink && !partial.beaten) {
                std::vector<int> arcs;
                for (const Partial* at = &partial; at->label.step != kNone; at = &partials_[at->label.parent])
                    arcs.push_back(search_.star.steps[at->label.step].arc);
                std::ranges::reverse(arcs);
                found.arcs.append(arcs);
                found.costs.push_back(partial.label.cost);
            }
    }

  private:
    struct Partial {
        Label label;
        double real_cost;
        Word signature, hash;
        int vertex, next = kNone;
        bool beaten = false;
    };
    struct Usable {
        int step;
        Value latest;
    };

    const Word* state_of(int partial) const { return states_.data() + std::size_t(partial) * words_; }

    void extend(int p, Word* state) {
        const Partial from = partials_[p];
        halves_.meter().effort += 4 + count(steps_[from.vertex]);
        halves_.meter().poll();
        const Opposite opposite = halves_.facing(kForward);
        for (const auto [s, latest] : steps_[from.vertex]) {
            const Step& step = search_.star.steps[s];
            if (from.label.value > latest || from.label.value > step.limit) continue;
            Partial to{{from.label.cost + step.cost, step.after(from.label.value), p, s},
                       from.real_cost,
                       from.signature,
                       from.hash,
                       step.to};
            if (!(to.label.cost + opposite.least(step.to, to.label.value) < threshold_)) continue;
            std::copy_n(state_of(p), words_, state);
            if (!use_resources(step, state) || (merges_ && !record(step.arc, to, state))) continue;
            if (merges_ && step.to != graph_.sink && is_beaten(to, state)) continue;
            if (search_.join(opposite, from.label, state, step, threshold_, true).label == kNone) continue;
            if (!rules_.take(kForward, step, state, to.label.cost)) continue;
            if (!merges_ || step.to != graph_.sink || !is_beaten(to, state)) add(to, state);
        }
    }

    bool use_resources(const Step& step, Word* state) const {
        return resources_.cross(kForward, step.arc, step.to, state + resource_at_);
    }

    bool record(int arc, Partial& partial, Word* state) const {
        for (const auto task : graph_.arc_tasks[arc]) {
            if (has_bit(state + visited_at_, static_cast<int>(task))) return false;
            set_bit(state + visited_at_, static_cast<int>(task));
            partial.hash ^= mix(task + 1);
        }
        partial.real_cost += preference_.costs[arc];
        partial.signature += static_cast<Word>(preference_.signatures[arc]);
        return true;
    }

    bool beats(const Partial& one, const Word* one_state, const Partial& other, const Word* other_state) const {
        if (one.vertex != other.vertex || one.hash != other.hash) return false;
        if (one.real_cost > other.real_cost + (one.signature == other.signature ? kTie : -kCheaper)) return false;
        if (one.vertex != graph_.sink) {
            if (one.label.value > other.label.value) return false;
            if (!resources_.are_at_most(one_state + resource_at_, other_state + resource_at_)) return false;
        }
        return std::equal(one_state + visited_at_, one_state + words_, other_state + visited_at_);
    }

    int& slot(const Partial& partial) { return table_[mix(partial.hash + partial.vertex) & (table_.size() - 1)]; }

    bool is_beaten(const Partial& partial, const Word* state) {
        halves_.meter().effort += 5;
        for (int p = slot(partial); p != kNone; p = partials_[p].next)
            if (beats(partials_[p], state_of(p), partial, state)) return true;
        return false;
    }

    void add(Partial partial, const Word* state) {
        if (count(partials_) >= most_) throw Stop::effort_limit;
        if (merges_) {
            if (partials_.size() > table_.size() / 2) {
                table_.assign(4 * table_.size(), kNone);
                for (int p = 0; p < count(partials_); ++p) partials_[p].next = std::exchange(slot(partials_[p]), p);
            }
            for (int p = slot(partial); p != kNone; p = partials_[p].next)
                partials_[p].beaten |= beats(partial, state, partials_[p], state_of(p));
            partial.next = std::exchange(slot(partial), count(partials_));
        }
        if (partial.vertex != graph_.sink) by_level_[graph_.level(partial.label.value)].push_back(count(partials_));
        partials_.push_back(partial);
        states_.insert(states_.end(), state, state + words_);
        halves_.meter().effort += 10;
        halves_.meter().bytes += static_cast<std::int64_t>(sizeof(Partial) + (words_ + 2) * sizeof(Word));
    }

    const Graph& graph_;
    const Rules& rules_;
    Halves& halves_;
    Search& search_;
    const double threshold_;
    const std::int64_t most_;
    const Preference preference_;
    const bool merges_;
    const Resources resources_;                   // all of them, also those that the round's labels ignore
    const int resource_at_, visited_at_, words_;  // a state is that of the rules, then resources, then visited tasks
    std::vector<std::vector<Usable>> steps_;
    std::vector<std::vector<int>> by_level_;
    std::vector<int> table_;
    std::vector<Partial> partials_;
    std::vector<Word> states_;
};

}  // namespace

Paths enumerate(const Round& round, double threshold, std::int64_t most, const Preference& preference,
                ArcBounds* bounds, int& midpoint) {
    Halves halves(round);
    Paths found;
    found.report = halves.measure([&] {
        halves.meet(true, threshold, midpoint);
        halves.complete(kBackward, threshold);
        if (bounds) {
            if (!round.symmetric) halves.complete(kForward, threshold);
            ArcBounds complete;
            bound_arcs(round, halves, threshold, false, complete);
            *bounds = std::move(complete);
        }
        Enumerator(round, halves, threshold, most, preference, bounds).run(found);
    });
    return found;
}

}  // namespace bnp
