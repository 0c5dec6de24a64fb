#include "halves.hpp"

#include <future>

namespace bnp {

namespace {

Limits shared(Limits limits, const Round& round) {
    if (!round.symmetric && round.options.bidirectional) limits.bytes /= 2;
    return limits;
}

}  // namespace

Halves::Halves(const Round& round)
    : round_(round),
      span_(std::max(2, round.graph.levels)),
      meters_{Meter(shared(round.limits, round)), Meter(shared(round.limits, round))} {
    searches_.emplace_back(round, round.rules, kForward, meters_[kForward]);
    if (!round.symmetric) searches_.emplace_back(round, round.rules, kBackward, meters_[kBackward]);
}

void Halves::meet(bool bidirectional, double threshold, int& midpoint) {
    Search &forward = side(kForward), &backward = side(kBackward);
    if (round_.options.completion_bounds && !round_.is_weak && threshold < kInfinity) {
        bound_completions(kForward, threshold);
        if (bidirectional && !round_.symmetric) bound_completions(kBackward, threshold);
    }
    if (!bidirectional) {
        forward.run();
    } else if (round_.symmetric) {
        forward.run_to((span_ + 1) / 2);
    } else if (round_.options.threads > 1 && midpoint != kNone) {
        meet_in_parallel(midpoint);
    } else {
        forward.advance(), backward.advance();
        while (forward.next_level + backward.next_level < span_)
            (meters_[kForward].effort <= meters_[kBackward].effort ? forward : backward).advance();
        midpoint = forward.next_level;
    }
}

void Halves::meet_in_parallel(int& midpoint) {
    auto backward = std::async(std::launch::async, [&] { side(kBackward).run_to(span_ - midpoint); });
    side(kForward).run_to(midpoint);
    backward.get();
    const double ratio =
        std::log2((1.0 + double(meters_[kBackward].effort)) / (1.0 + double(meters_[kForward].effort)));
    midpoint = std::clamp(midpoint + static_cast<int>(std::lround(ratio * span_ / 48)), 1, span_ - 1);
}

void Halves::bound_completions(Direction direction, double threshold) {
    if (!weak_rules_) weak_rules_.emplace(round_.graph, round_.weak, Penalties());
    const Direction other = round_.symmetric ? kForward : Direction(1 - direction);
    Search& relaxed = searches_.emplace_back(round_, *weak_rules_, other, meters_[other]);
    relaxed.run();
    side(direction).prune({&relaxed, round_.symmetric}, threshold, false);
}

void Halves::complete(Direction direction, double threshold) {
    side(direction).prune(facing(direction), threshold, true);
    side(direction).run();
}

}  // namespace bnp
