#include "moves.hpp"

namespace bnp {

void Reassign::shake(int r, std::vector<int>& removed) {
    const int old = plan_.route(r).type, type = state_.random.below(count(problem_.types));
    if (type == old || plan_.route(r).size == 0) return;
    if (!is_free(old, type)) {
        const int partner = any_route_of(type);
        if (partner == kNone) return;
        give(partner, old);
    }
    give(r, type);
    for (int i = 0; i < plan_.num_changed_routes(); ++i) {
        const int s = plan_.changed_route(i);
        if (s != r && plan_.route(s).type != old) continue;
        const bool from_front = state_.random.one_in(2);
        while (!plan_.score(s).is_feasible()) {
            removed.push_back(from_front ? plan_[plan_.start(s)].next : plan_[plan_.end(s)].prev);
            plan_.remove(removed.back(), removed.back());
        }
    }
}

void Reassign::settle() {
    for (int i = 0, changed = plan_.num_changed_routes(); i < changed; ++i) {
        const int r = plan_.changed_route(i), own = plan_.route(r).type;
        if (plan_.route(r).size == 0) continue;
        const double now = estimate(r, own);
        double least = now - kTie;
        int best = kNone, best_partner = kNone;
        for (int type = 0; type < count(problem_.types); ++type) {
            double cost = estimate(r, type);
            if (cost >= least) continue;
            const int partner = is_free(own, type) ? kNone : any_route_of(type);
            if (partner != kNone) cost += estimate(partner, own) - estimate(partner, type);
            if (cost < least && (partner != kNone || is_free(own, type)))
                least = cost, best = type, best_partner = partner;
        }
        if (best != kNone) try_types(r, best, best_partner);
    }
}

// As if the types had the same roads but for a factor, and no rules but their capacities.
double Reassign::estimate(int r, int k) const {
    const VehicleType& type = problem_.types[k];
    const Visit &start = plan_[plan_.start(r)], &last = plan_[plan_[plan_.end(r)].prev];
    const double ends = type.cost(0, plan_[start.next].stop) + type.cost(last.stop, 0);
    const double between = (plan_.route(r).cost - start.leg - last.leg) / problem_.stretch(plan_.route(r).type);
    plan_.steps += 2;
    return type.fixed_cost + (between * problem_.stretch(k) + ends) +
           state_.load_price * problem_.loads.excess(type.capacity, plan_.load(r));
}

bool Reassign::is_free(int from, int to) const {
    return plan_.used(to) < problem_.types[to].most && plan_.used(from) > problem_.types[from].fewest;
}

int Reassign::any_route_of(int type) {
    int skipped = state_.random.below(plan_.used(type));
    for (int r = 0; r < plan_.num_routes(); ++r)
        if (plan_.route(r).size > 0 && plan_.route(r).type == type && skipped-- == 0) return r;
    return kNone;
}

void Reassign::give(int r, int type) {
    scratch_.clear();
    plan_.append_stops(plan_.start(r), plan_.end(r), scratch_);
    plan_.assign(r, type, scratch_);
}

// Gives a route a type, and its partner, if any, the route's old type. Takes that back unless it pays.
void Reassign::try_types(int r, int type, int partner) {
    const auto penalised = [&] {
        Score score = plan_.score(r);
        if (partner != kNone) score.add(plan_.score(partner), 1);
        return score.cost + state_.load_price * score.excess + problem_.penalty * score.faults;
    };
    const auto exchange = [&] {
        const int old = plan_.route(r).type;
        give(r, std::exchange(type, old));
        if (partner != kNone) give(partner, old);
    };
    const double before = penalised();
    exchange();
    if (penalised() >= before) exchange();
}

}  // namespace bnp
