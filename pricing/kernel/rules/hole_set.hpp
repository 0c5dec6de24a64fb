// Dominance by a group of labels (Irnich and Villeneuve 2006; Bode and Irnich 2014).
//
// The running hole set holds the extensions that a label allows and none of the labels that beat it so far does. It
// is a union of set forms, each fixing some of the next tasks of both task sets. When it is empty, the label goes.
#pragma once

#include "rules.hpp"

namespace bnp {

// That of the label under test.
class RunningHoleSet {
  public:
    // With `strong`, forms that name a task out of the label's reach are dropped: the modified self-hole sets.
    RunningHoleSet(const Rules& rules, Direction direction, bool strong)
        : rules_(rules), direction_(direction), strong_(strong), width_(rules.loop_length + rules.second_length) {}

    void reset(int vertex, Value value, const Word* state) {
        vertex_ = vertex, value_ = value, state_ = state;
        forms_.assign(width_, kNone);
    }

    // Intersects with the self-hole set of a label that is at least as good; true if nothing is left.
    bool covered_after(const Word* better);

  private:
    // A task that cannot come at a position among the next ones.
    struct Hole {
        int position, task;
    };
    void list_holes(const Word* better);
    bool has_loop(const int* form, Hole hole) const;

    const Rules& rules_;
    Direction direction_;
    bool strong_;
    int width_, vertex_ = kNone;
    Value value_ = 0;
    const Word* state_ = nullptr;
    std::vector<int> forms_, next_;
    std::vector<Hole> holes_;
};

}  // namespace bnp
