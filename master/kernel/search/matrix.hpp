// A view of a square array.
#pragma once

#include "types.hpp"

namespace bnp {

template <class T>
struct Matrix {
    const T* data = nullptr;
    std::size_t size = 0;

    T operator()(int from, int to) const { return data[from * size + to]; }
};

}  // namespace bnp
