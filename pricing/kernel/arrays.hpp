// Between NumPy arrays and the kernels' types.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "types.hpp"

namespace bnp {

namespace nb = nanobind;

template <class T>
using Array = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;
using IntArray = Array<std::int64_t>;
using RaggedArrays = std::pair<IntArray, IntArray>;

template <class T>
std::span<const T> view(const Array<T>& array) {
    return {array.data(), array.size()};
}

template <class T>
std::vector<T> copy(const Array<T>& array) {
    return {array.data(), array.data() + array.size()};
}

inline Ragged copy(const RaggedArrays& arrays) { return {copy(arrays.first), copy(arrays.second)}; }

template <class T>
nb::object to_numpy(std::vector<T> values) {
    auto* held = new std::vector<T>(std::move(values));
    held->reserve(1);  // an empty array still needs an address
    nb::capsule owner(held, [](void* pointer) noexcept { delete static_cast<std::vector<T>*>(pointer); });
    return nb::ndarray<nb::numpy, T>(held->data(), {held->size()}, owner).cast();
}

inline nb::object to_numpy(Ragged& ragged) {
    return nb::make_tuple(to_numpy(std::move(ragged.start)), to_numpy(std::move(ragged.items)));
}

template <class Work>
auto without_gil(Work work) {
    nb::gil_scoped_release released;
    return work();
}

}  // namespace bnp
