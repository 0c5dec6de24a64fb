// The explicit, dense inverse of a simplex basis. A master's basis is small and its factors fill in, so one pass of
// vector instructions over the inverse beats sparse factors.
#pragma once

#include "types.hpp"

namespace bnp {

struct Entry {
    int row;
    double value;
};

class Inverse {
  public:
    // That of the basis of all logicals: minus the identity.
    void reset(int size);
    // Adds rows whose logicals are basic. Each is given by its coefficients on the basic variables.
    void extend(const std::vector<std::vector<double>>& rows);

    int size() const { return size_; }
    double at(int place, int row) const { return data_[std::size_t(row) * size_ + place]; }

    void solve(std::span<const Entry> column, std::vector<double>& result) const;
    void solve_transposed(const std::vector<double>& by_place, std::vector<double>& result) const;

    // Puts the column whose solve gave `alpha` at `place`. For steepest-edge weights, `by_alpha` receives the old
    // transposed solve of `alpha`, and `by_row` the old solve of the old row at `place`; either may be null.
    void pivot(int place, const std::vector<double>& alpha, double* by_alpha, double* by_row);

  private:
    int size_ = 0;
    std::vector<double> data_;  // column by column
};

}  // namespace bnp
