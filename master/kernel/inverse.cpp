#include "inverse.hpp"

#include <algorithm>
#include <cmath>

namespace bnp {

namespace {

constexpr double kZero = 1e-14;

struct Portable {
    [[gnu::always_inline]] static inline void add(double* to, const double* from, double factor, int size) {
#pragma omp simd
        for (int i = 0; i < size; ++i) to[i] += factor * from[i];
    }
    [[gnu::always_inline]] static inline double dot(const double* one, const double* other, int size) {
        double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
        for (int i = 0; i < size; ++i) sum += one[i] * other[i];
        return sum;
    }
};

struct Routines {
    void (*add)(double*, const double*, double, int) = [](double* to, const double* from, double factor, int size) {
        Portable::add(to, from, factor, size);
    };
    double (*dot)(const double*, const double*, int) = [](const double* one, const double* other, int size) {
        return Portable::dot(one, other, size);
    };
};

#if defined(__GNUC__) && defined(__x86_64__)
[[gnu::target("avx2,fma")]] void add_avx2(double* to, const double* from, double factor, int size) {
    Portable::add(to, from, factor, size);
}
[[gnu::target("avx2,fma")]] double dot_avx2(const double* one, const double* other, int size) {
    return Portable::dot(one, other, size);
}
const Routines kFast = (__builtin_cpu_init(), __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
                           ? Routines{add_avx2, dot_avx2}
                           : Routines{};
#else
const Routines kFast;
#endif

}  // namespace

void Inverse::reset(int size) {
    size_ = size;
    data_.assign(std::size_t(size) * size, 0);
    for (int i = 0; i < size; ++i) data_[std::size_t(i) * size + i] = -1;
}

void Inverse::extend(const std::vector<std::vector<double>>& rows) {
    const int old = size_;
    const std::vector<double> before = std::move(data_);
    reset(old + count(rows));
    for (int k = 0; k < old; ++k) {
        const double* column = &before[std::size_t(k) * old];
        double* wider = &data_[std::size_t(k) * size_];
        std::copy_n(column, old, wider);
        for (int i = 0; i < count(rows); ++i) wider[old + i] = kFast.dot(rows[i].data(), column, old);
    }
}

void Inverse::solve(std::span<const Entry> column, std::vector<double>& result) const {
    result.assign(size_, 0);
    for (const Entry entry : column)
        kFast.add(result.data(), &data_[std::size_t(entry.row) * size_], entry.value, size_);
}

void Inverse::solve_transposed(const std::vector<double>& by_place, std::vector<double>& result) const {
    result.resize(size_);
    for (int k = 0; k < size_; ++k) result[k] = kFast.dot(by_place.data(), &data_[std::size_t(k) * size_], size_);
}

void Inverse::pivot(int place, const std::vector<double>& alpha, double* by_alpha, double* by_row) {
    if (by_row) std::fill_n(by_row, size_, 0);
    for (int k = 0; k < size_; ++k) {
        double* column = &data_[std::size_t(k) * size_];
        if (by_alpha) by_alpha[k] = kFast.dot(column, alpha.data(), size_);
        if (std::abs(column[place]) < kZero) {
            column[place] = 0;
            continue;
        }
        if (by_row) kFast.add(by_row, column, column[place], size_);
        const double factor = column[place] / alpha[place];
        kFast.add(column, alpha.data(), -factor, size_);
        column[place] = factor;
    }
}

}  // namespace bnp
