#include "hole_set.hpp"

namespace bnp {

bool RunningHoleSet::covered_after(const Word* better) {
    list_holes(better);
    if (holes_.empty()) return true;
    next_.clear();
    for (auto form = forms_.begin(); form != forms_.end(); form += width_) {
        if (std::ranges::any_of(holes_, [&](Hole hole) { return form[hole.position] == hole.task; })) {
            next_.insert(next_.end(), form, form + width_);
            continue;
        }
        for (const Hole hole : holes_)
            if (form[hole.position] == kNone && !has_loop(&*form, hole)) {
                next_.insert(next_.end(), form, form + width_);
                next_[next_.size() - width_ + hole.position] = hole.task;
            }
        if (count(next_) > kMostForms * width_) return false;
    }
    forms_.swap(next_);
    return forms_.empty();
}

// The better label's self-hole set, less what the label under test cannot do either.
void RunningHoleSet::list_holes(const Word* better) {
    holes_.clear();
    const auto add = [&](int task, int positions, int length, int offset, auto forbids) {
        int own = 0;  // the label's own j-th last task blocks the next `length - j` positions
        for (int j = length - 1; j >= 0; --j)
            if (forbids(Rules::task_at(state_, rules_.loop_at + offset + j), task)) own = length - j;
        for (int position = own; position < positions; ++position) holes_.push_back({offset + position, task});
    };
    const int first = rules_.loop_length, second = rules_.second_length;
    for (int j = 0; j < first; ++j) {
        const int task = Rules::task_at(better, rules_.loop_at + j);
        if (task != kNone && !(strong_ && rules_.graph.unreachable(direction_, vertex_, value_, task)))
            add(task, first - j, first, 0, [](int one, int other) { return one == other; });
    }
    for (int j = 0; j < second; ++j)
        if (const int last = Rules::task_at(better, rules_.second_at + j); last != kNone)
            for (const auto task : rules_.graph.clashing[last])
                add(static_cast<int>(task), second - j, second, first,
                    [&](int one, int other) { return rules_.clash(one, other); });
}

bool RunningHoleSet::has_loop(const int* form, Hole hole) const {
    const int split = rules_.loop_length;
    const int *begin = form + (hole.position < split ? 0 : split),
              *end = form + (hole.position < split ? split : width_);
    return std::find(begin, end, hole.task) != end;
}

}  // namespace bnp
