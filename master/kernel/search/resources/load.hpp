// Loads: sums over the tasks of a route, any number of them. The search may exceed a capacity, at a price.
#pragma once

#include <concepts>

#include "types.hpp"

namespace bnp {

// What a part of a route carries of each load. Merging computes nothing until a load is asked for.
struct LoadSegment {
    const Value* amounts;

    Value operator()(int load) const { return amounts[load]; }
};

auto merge(std::invocable<int> auto one, std::invocable<int> auto other) {
    return [=](int load) { return one(load) + other(load); };
}

auto without(std::invocable<int> auto whole, std::invocable<int> auto part) {
    return [=](int load) { return whole(load) - part(load); };
}

// The demands, which are the same for all vehicle types.
struct Loads {
    int size = 0;
    std::vector<Value> demands;  // by task and load
    std::vector<double> share;   // of the largest vehicle, that a unit of each load fills

    LoadSegment of(int task) const { return {demands.data() + std::size_t(task) * size}; }

    // By how many vehicles' worth a segment is too much for these capacities.
    double excess(const std::vector<Value>& capacity, std::invocable<int> auto segment) const {
        double sum = 0;
        for (int l = 0; l < size; ++l)
            if (const Value over = segment(l) - capacity[l]; over > 0) sum += double(over) * share[l];
        return sum;
    }
};

}  // namespace bnp
