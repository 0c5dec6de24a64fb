// Random numbers that are the same with every compiler: SplitMix64 (Steele, Lea and Flood 2014).
#pragma once

#include "types.hpp"

namespace bnp {

class Random {
  public:
    explicit Random(Word seed) : state_(seed) {}

    Word word() {
        Word mixed = state_ += 0x9e3779b97f4a7c15;
        mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
        return mixed ^ (mixed >> 31);
    }
    int below(int end) { return static_cast<int>(((word() >> 32) * static_cast<Word>(end)) >> 32); }
    bool one_in(int times) { return below(times) == 0; }
    double uniform() { return (double(word() >> 11) + 0.5) * 0x1p-53; }  // never 0 or 1

  private:
    Word state_;
};

}  // namespace bnp
