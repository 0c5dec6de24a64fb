// A length: a sum over the legs of a route, with a limit. A vehicle type may have any number.
#pragma once

#include "search/matrix.hpp"

namespace bnp {

struct Length {
    Matrix<Value> leg;
    Value longest;

    // Of two segments, joined by the leg from the last stop of one to the first stop of the other.
    Value merge(Value head, int last, int first, Value tail) const { return head + leg(last, first) + tail; }

    // Whether a stop fits between two others, given the length of the route without the leg between those.
    bool fits(Value rest, int from, int stop, int to) const {
        return merge(rest, from, stop, leg(stop, to)) <= longest;
    }
};

}  // namespace bnp
