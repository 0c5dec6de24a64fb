// The tasks that a label may not do again: the elementary ones, and those that its ng-memory still holds.
//
// Where vertices stand for tasks, a label can only hold the few neighbours of its vertex. Tasks that no vertex holds
// together then share a bit, which packs the memory into one word however many tasks there are. Each step says which
// bits mean the same task at both of its ends.
#pragma once

#include "step.hpp"

namespace bnp {

// Which repetitions a round forbids; as in relaxation.py.
struct Relaxation {
    int loop = 1, second_loop = 1;
    std::vector<int> elementary;
    std::vector<char> neighbours;  // tasks by tasks, or empty
    int resources = 1;             // those after the first so many are ignored
    double resource_weight = 1;    // on what a user's resources add to a cost
};

// The bit of each task, and the bits that survive each visit.
class TaskMemory {
  public:
    TaskMemory(const Graph& graph, const Relaxation& relaxation);

    int words() const { return words_; }
    int bit_of(int task) const { return task == kNone ? kNone : bit_of_[task]; }
    int task_of(int vertex, int bit) const;

    // The bits that can be set at a vertex, in the first word, as far as that is known beforehand.
    Word expected(int vertex) const;

    // Fills in `Step::shared`.
    void share(Star& star) const;

    void start(Word* memory) const;
    Word kept_along(const Step& step) const { return is_packed_ ? step.shared : ~Word{0}; }

    // False if the task is remembered.
    bool visit(int task, Word* memory) const {
        const int bit = bit_of_[task];
        if (bit != kNone && has_bit(memory, bit)) return false;
        for (int w = 0; w < words_; ++w) memory[w] &= kept_[task * words_ + w];
        if (bit != kNone) set_bit(memory, bit);
        return true;
    }

    // 32 bits for the vector filter. If one memory is part of another, so is its digest.
    std::uint32_t digest(const Word* memory) const {
        if (is_packed_) return static_cast<std::uint32_t>(memory[0]);
        Word all = 0;
        for (int w = 0; w < words_; ++w) all |= memory[w];
        return static_cast<std::uint32_t>(all | all >> 32);
    }

    // The bits of the digest that no memory has which is disjoint from this one.
    std::uint32_t clashing_digest(const Word* memory) const { return is_packed_ ? digest(memory) : 0; }

  private:
    bool pack(int reserved);

    const Graph& graph_;
    Ragged holders_;  // for each task, the tasks that keep it in mind
    bool is_packed_ = false;
    int words_ = 1;
    int idle_bit_ = kNone;  // set until the first task: two idle halves do not join
    Word everywhere_ = 0;   // the bits of elementary tasks in the first word
    std::vector<int> bit_of_;
    std::vector<int> task_of_;  // by bit; if packed, by the vertex's task and bit
    std::vector<Word> kept_;    // by task
};

}  // namespace bnp
