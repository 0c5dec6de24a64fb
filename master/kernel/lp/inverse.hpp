// The explicit, dense inverse of a simplex basis. A master's basis is small and its factors fill in, so one pass of
// vector instructions over the inverse beats sparse factors.
#pragma once

#include "types.hpp"

namespace bnp {

// A coefficient of a column.
struct Entry {
    int row;
    double value;
};

// Indexed by position in the basis and by row.
class Inverse {
  public:
    // That of the basis of all logicals: minus the identity.
    void reset(int size);
    // Adds rows whose logicals are basic. Each is given by its coefficients on the basic variables.
    void extend(const std::vector<std::vector<double>>& rows);

    int size() const { return size_; }
    double at(int position, int row) const {
        return reinterpret_cast<const double*>(data_.data())[std::size_t(row) * stride_ + position];
    }

    void solve(std::span<const Entry> entries, std::vector<double>& result);
    void solve_transposed(const std::vector<double>& by_position, std::vector<double>& result);

    // Puts the column whose solve gave `alpha` at `position`. For steepest-edge weights, `by_alpha` receives the old
    // transposed solve of `alpha`, and `by_row` the old solve of the old row at `position`; at most one is given.
    void pivot(int position, const std::vector<double>& alpha, double* by_alpha, double* by_row);

  private:
    static constexpr int kAlignment = 4;
    struct alignas(kAlignment * sizeof(double)) Chunk {
        double numbers[kAlignment];
    };

    double* column(int row) { return reinterpret_cast<double*>(data_.data()) + std::size_t(row) * stride_; }

    int size_ = 0, stride_ = 0;
    std::vector<Chunk> data_;  // column by column
    std::vector<double> spare_, row_;
};

}  // namespace bnp
