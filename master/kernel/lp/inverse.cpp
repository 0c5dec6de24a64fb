#include "inverse.hpp"

#include <algorithm>
#include <cmath>

namespace bnp {

namespace {

constexpr double kZero = 1e-14;

// The loops take four columns at a time, so that the other vectors are loaded and stored a quarter as often.
constexpr int kAtOnce = 4;

struct Batch {
    double* column[kAtOnce];
    double factor[kAtOnce];
    double dot[kAtOnce];
};

enum Loop { kSum, kDot, kDotAndUpdate, kSumAndUpdate };

// "Sum" adds the columns to `sum`, each times its factor. "Dot" multiplies them with `vector`. "Update" then takes
// `vector` from each of them, times its factor.
template <Loop loop>
[[gnu::always_inline]] inline void pass(Batch& batch, const double* vector, double* sum, int size) {
    double *a = batch.column[0], *b = batch.column[1], *c = batch.column[2], *d = batch.column[3];
    const double fa = batch.factor[0], fb = batch.factor[1], fc = batch.factor[2], fd = batch.factor[3];
    double da = 0, db = 0, dc = 0, dd = 0;
#pragma omp simd reduction(+ : da, db, dc, dd)
    for (int i = 0; i < size; ++i) {
        const double xa = a[i], xb = b[i], xc = c[i], xd = d[i], v = loop == kSum ? 0 : vector[i];
        if constexpr (loop == kSum || loop == kSumAndUpdate)
            sum[i] += (fa * xa + fb * xb) + (fc * xc + fd * xd);
        else
            da += xa * v, db += xb * v, dc += xc * v, dd += xd * v;
        if constexpr (loop == kDotAndUpdate || loop == kSumAndUpdate)
            a[i] = xa - fa * v, b[i] = xb - fb * v, c[i] = xc - fc * v, d[i] = xd - fd * v;
    }
    batch.dot[0] = da, batch.dot[1] = db, batch.dot[2] = dc, batch.dot[3] = dd;
}

#if defined(__GNUC__) && defined(__x86_64__)
const bool kHasAvx2 = (__builtin_cpu_init(), __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));

template <Loop loop>
[[gnu::target("avx2,fma")]] void pass_avx2(Batch& batch, const double* vector, double* sum, int size) {
    pass<loop>(batch, vector, sum, size);
}
#endif

template <Loop loop>
void fastest_pass(Batch& batch, const double* vector, double* sum, int size) {
#if defined(__GNUC__) && defined(__x86_64__)
    if (kHasAvx2) return pass_avx2<loop>(batch, vector, sum, size);
#endif
    pass<loop>(batch, vector, sum, size);
}

// Collects columns, and runs a loop on each full batch. `spare` is a column of zeros, which fills the last one.
template <Loop loop>
class Batches {
  public:
    Batches(const double* vector, double* sum, std::vector<double>& spare)
        : vector_(vector), sum_(sum), spare_(spare) {}

    void add(double* column, double factor, double* dot = nullptr) {
        batch_.column[size_] = column, batch_.factor[size_] = factor, dots_[size_] = dot;
        if (++size_ < kAtOnce) return;
        fastest_pass<loop>(batch_, vector_, sum_, count(spare_));
        for (int i = 0; i < kAtOnce; ++i)
            if (dots_[i]) *dots_[i] = batch_.dot[i];
        size_ = 0;
    }
    void finish() {
        while (size_ > 0) add(spare_.data(), 0);
    }

  private:
    const double* vector_;
    double* sum_;
    std::vector<double>& spare_;
    Batch batch_;
    double* dots_[kAtOnce];
    int size_ = 0;
};

}  // namespace

void Inverse::reset(int size) {
    size_ = size, stride_ = (size + kAlignment - 1) / kAlignment * kAlignment;
    data_.assign(std::size_t(size) * stride_ / kAlignment, {});
    spare_.assign(size, 0);
    for (int i = 0; i < size; ++i) column(i)[i] = -1;
}

void Inverse::extend(const std::vector<std::vector<double>>& rows) {
    Inverse old = std::move(*this);
    reset(old.size_ + count(rows));
    for (int k = 0; k < old.size_; ++k) std::copy_n(old.column(k), old.size_, column(k));
    std::vector<double> row;
    for (int i = 0; i < count(rows); ++i) {
        old.solve_transposed(rows[i], row);
        for (int k = 0; k < old.size_; ++k) column(k)[old.size_ + i] = row[k];
    }
}

void Inverse::solve(std::span<const Entry> entries, std::vector<double>& result) {
    result.assign(size_, 0);
    Batches<kSum> batches(nullptr, result.data(), spare_);
    for (const Entry entry : entries) batches.add(column(entry.row), entry.value);
    batches.finish();
}

void Inverse::solve_transposed(const std::vector<double>& by_position, std::vector<double>& result) {
    result.resize(size_);
    Batches<kDot> batches(by_position.data(), nullptr, spare_);
    for (int k = 0; k < size_; ++k) batches.add(column(k), 0, &result[k]);
    batches.finish();
}

void Inverse::pivot(int position, const std::vector<double>& alpha, double* by_alpha, double* by_row) {
    const double pivot = alpha[position];
    if (by_row) std::fill_n(by_row, size_, 0);
    Batches<kDot> unchanged(alpha.data(), nullptr, spare_);
    Batches<kDotAndUpdate> dotted(alpha.data(), nullptr, spare_);
    Batches<kSumAndUpdate> summed(alpha.data(), by_row, spare_);
    row_.resize(size_);
    for (int k = 0; k < size_; ++k) {
        double* dot = by_alpha ? by_alpha + k : nullptr;
        row_[k] = std::abs(at(position, k)) < kZero ? 0 : at(position, k) / pivot;
        if (row_[k] != 0)
            by_row ? summed.add(column(k), row_[k]) : dotted.add(column(k), row_[k], dot);
        else if (dot)
            unchanged.add(column(k), 0, dot);
    }
    unchanged.finish(), dotted.finish(), summed.finish();
    for (int k = 0; k < size_; ++k) column(k)[position] = row_[k];
    for (int k = 0; by_row && k < size_; ++k) by_row[k] *= pivot;
}

}  // namespace bnp
