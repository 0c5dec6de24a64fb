#include "moves.hpp"

namespace bnp {

void Refit::shake(int r, std::vector<int>& removed) {
    const int old = plan_.route(r).kind, kind = bench_.random.below(count(stops_.kinds));
    if (kind == old || plan_.route(r).size == 0) return;
    if (!is_free(old, kind)) {
        const int partner = any_route_of(kind);
        if (partner == kNone) return;
        give(partner, old);
    }
    give(r, kind);
    for (int i = 0; i < plan_.num_changed_routes(); ++i) {
        const int s = plan_.changed_route(i);
        if (s != r && plan_.route(s).kind != old) continue;
        const bool from_front = bench_.random.one_in(2);
        while (!plan_.score(s).is_feasible()) {
            removed.push_back(from_front ? plan_[plan_.start(s)].next : plan_[plan_.end(s)].prev);
            plan_.remove(removed.back(), removed.back());
        }
    }
}

void Refit::settle() {
    for (int i = 0, changed = plan_.num_changed_routes(); i < changed; ++i) {
        const int r = plan_.changed_route(i), own = plan_.route(r).kind;
        if (plan_.route(r).size == 0) continue;
        const double now = estimate(r, own);
        double least = now - kTie;
        int best = kNone, best_partner = kNone;
        for (int kind = 0; kind < count(stops_.kinds); ++kind) {
            double cost = estimate(r, kind);
            if (cost >= least) continue;
            const int partner = is_free(own, kind) ? kNone : any_route_of(kind);
            if (partner != kNone) cost += estimate(partner, own) - estimate(partner, kind);
            if (cost < least && (partner != kNone || is_free(own, kind)))
                least = cost, best = kind, best_partner = partner;
        }
        if (best != kNone) try_kinds(r, best, best_partner);
    }
}

// As if the kinds had the same roads but for a factor, and no rules but their capacities.
double Refit::estimate(int r, int k) const {
    const StopKind& kind = stops_.kinds[k];
    const Visit &start = plan_[plan_.start(r)], &last = plan_[plan_[plan_.end(r)].prev];
    const double ends = kind.distance(0, plan_[start.next].stop) + kind.distance(last.stop, 0);
    const double between = (plan_.route(r).distance - start.leg - last.leg) / stops_.stretch(plan_.route(r).kind);
    plan_.steps += 2;
    return kind.fixed_cost + kind.distance_cost * (between * stops_.stretch(k) + ends) +
           bench_.load_price * stops_.excess(kind, [&](int l) { return plan_.load(r)[l]; });
}

bool Refit::is_free(int from, int to) const {
    return plan_.used(to) < stops_.kinds[to].most && plan_.used(from) > stops_.kinds[from].fewest;
}

int Refit::any_route_of(int kind) {
    int skipped = bench_.random.below(plan_.used(kind));
    for (int r = 0; r < plan_.num_routes(); ++r)
        if (plan_.route(r).size > 0 && plan_.route(r).kind == kind && skipped-- == 0) return r;
    return kNone;
}

void Refit::give(int r, int kind) {
    scratch_.clear();
    plan_.append_stops(plan_.start(r), plan_.end(r), scratch_);
    plan_.assign(r, kind, scratch_);
}

// Gives a route a kind, and its partner, if any, the route's old kind. Takes that back unless it pays.
void Refit::try_kinds(int r, int kind, int partner) {
    const auto penalised = [&] {
        Score score = plan_.score(r);
        if (partner != kNone) score.add(plan_.score(partner), 1);
        return score.cost + bench_.load_price * score.excess + stops_.dear * score.faults;
    };
    const auto exchange = [&] {
        const int old = plan_.route(r).kind;
        give(r, std::exchange(kind, old));
        if (partner != kNone) give(partner, old);
    };
    const double before = penalised();
    exchange();
    if (penalised() >= before) exchange();
}

}  // namespace bnp
