// The iterations of `Simplex`: steepest edge (Forrest and Goldfarb 1992), with the ratio tests of Harris (1973).
#include <algorithm>
#include <cmath>

#include "simplex.hpp"

namespace bnp {

namespace {
constexpr double kFeasible = 1e-7;  // for values and reduced costs alike
constexpr double kHarris = 2e-8;    // what the ratio test may overstep, to choose a larger pivot; well within the above
constexpr double kLeastPivot = 1e-7;               // a smaller one is rounding noise
constexpr double kRoom = 1e-6, kCostShift = 1e-6;  // perturbations against degeneracy, above the tolerance to be felt
constexpr int kPivotsPerInverse = 4000;            // errors pile up slowly, and to invert anew takes cubic time
constexpr int kMostPasses = 40;                    // of primal and dual in turn, before the solve counts as failed
}  // namespace

// Each method perturbs the problem, and the other then mends what is wrong without the perturbation.
Simplex::Outcome Simplex::solve(int iterations) {
    while (packed_.size() < count(variables_)) packed_.add(column(packed_.size()));
    bool infeasible = false;
    for (int pass = 0; pass < kMostPasses; ++pass) {
        if (pivots_ == kNone || pivots_ > kPivotsPerInverse) factorise();
        if (!(compute_values() < kFeasible)) {
            if (pivots_ == 0) return Outcome::failed;
            pivots_ = kNone;
            continue;
        }
        if (infeasible) return Outcome::infeasible;
        compute_duals();
        Outcome outcome;
        if (std::ranges::any_of(basis_, [&](int v) { return infeasibility(variables_[v]) > kFeasible; }))
            outcome = dual(iterations);
        else if (std::ranges::any_of(
                     variables_, [](const Variable& v) { return v.can_enter() && v.sign() * v.reduced < -kFeasible; }))
            outcome = primal(iterations);
        else
            return Outcome::optimal;
        if (outcome == Outcome::unfinished) return outcome;
        if (outcome == Outcome::failed) pivots_ = kNone;
        infeasible = outcome == Outcome::infeasible;
    }
    return Outcome::failed;
}

double Simplex::infeasibility(const Variable& variable) const {
    return std::max(variable.lower - variable.value, variable.value - variable.upper);
}

void Simplex::exchange(int position, int entering, double step, Status leaves_as) {
    for (int i = 0; i < count(basis_); ++i) variables_[basis_[i]].value -= step * alpha_[i];
    variables_[entering].value += step;
    variables_[position == kNone ? entering : basis_[position]].status = leaves_as;
    if (position == kNone) return;
    variables_[entering].status = kBasic, variables_[entering].reduced = 0;
    basis_[position] = entering;
    ++pivots_;
}

// Sifting: iterates on the columns of least reduced cost, then looks at all of them again.
Simplex::Outcome Simplex::primal(int& iterations) {
    for (const int v : basis_)
        if (variables_[v].lower < variables_[v].upper) variables_[v].room = kRoom * noise();
    const auto gain = [&](int v) { return variables_[v].sign() * variables_[v].reduced; };
    for (int pass = 0; pass < 1000; ++pass) {
        std::vector<int> candidates;
        int negative = 0;
        for (int v = 0; v < count(variables_); ++v)
            if (variables_[v].can_enter()) candidates.push_back(v), negative += gain(v) < -kFeasible;
        if (negative == 0) return Outcome::optimal;
        const int most = std::min(count(candidates), std::min(negative, 2 * count(basis_)) + 50 + count(basis_));
        std::ranges::nth_element(candidates, candidates.begin() + most - 1, {}, gain);
        candidates.resize(most);
        std::ranges::sort(candidates);
        for (const int v : candidates) variables_[v].weight = 0;
        if (const Outcome outcome = primal_on(candidates, iterations); outcome != Outcome::optimal) return outcome;
        compute_duals();
    }
    return Outcome::failed;
}

double Simplex::edge_weight(int variable) {
    inverse_.solve(column(variable), alpha_);
    double norm = 1;
#pragma omp simd reduction(+ : norm)
    for (int i = 0; i < inverse_.size(); ++i) norm += alpha_[i] * alpha_[i];
    effort += count(column(variable)) * count(basis_) / 40;
    return norm;
}

Simplex::Outcome Simplex::primal_on(std::vector<int>& candidates, int& iterations) {
    const int rows = count(basis_);
    std::vector<double> by_alpha(rows);
    std::vector<Pair> both(rows);
    for (; iterations > 0; --iterations) {
        int* chosen = nullptr;
        double steepest = 0;
        for (int& v : candidates) {
            Variable& x = variables_[v];
            if (!(x.sign() * x.reduced < -kFeasible && x.can_enter())) continue;
            if (x.weight == 0 && x.reduced * x.reduced > steepest) x.weight = edge_weight(v);
            if (x.weight > 0 && x.reduced * x.reduced > steepest * x.weight)
                chosen = &v, steepest = x.reduced * x.reduced / x.weight;
        }
        if (!chosen) return Outcome::optimal;

        const int entering = *chosen;
        Variable& in = variables_[entering];
        inverse_.solve(column(entering), alpha_);
        double step = in.upper - in.lower;
        const double sign = in.sign(), reduced = in.reduced;
        const int position = primal_ratio_test(sign, step);
        if (step == kInfinity) return Outcome::failed;
        if (position == kNone) {
            exchange(kNone, entering, sign * step, sign > 0 ? kAtUpper : kAtLower);
            continue;
        }
        double weight = 1;
        for (const double value : alpha_) weight += value * value;
        const double pivot = alpha_[position];
        inverse_.pivot(position, alpha_, by_alpha.data(), nullptr);
        for (int k = 0; k < rows; ++k) both[k] = {inverse_.at(position, k), by_alpha[k]};
        int entries = 0;
        for (const int v : candidates) {
            const auto [ratio, product] = packed_.dot(v, both.data());
            Variable& x = variables_[v];
            x.reduced -= reduced * ratio;
            if (x.weight > 0) x.weight = std::max(x.weight + ratio * (ratio * weight - 2 * product), 1 + ratio * ratio);
            entries += x.end - x.begin;
        }
        Variable& out = variables_[*chosen = basis_[position]];
        out.reduced = -reduced / pivot, out.weight = weight / (pivot * pivot);
        in.room += kRoom * noise();
        exchange(position, entering, sign * step, sign * pivot > 0 ? kAtLower : kAtUpper);
        effort += entries / 6 + rows * rows / 20 + rows;
    }
    return Outcome::unfinished;
}

// `step` comes in as the entering variable's own range.
int Simplex::primal_ratio_test(double sign, double& step) const {
    const auto slack = [&](int i) {
        const Variable& x = variables_[basis_[i]];
        return std::max(0.0, x.room + (sign * alpha_[i] > 0 ? x.value - x.lower : x.upper - x.value));
    };
    double limit = kInfinity;
    for (int i = 0; i < count(basis_); ++i)
        if (std::abs(alpha_[i]) > kLeastPivot) limit = std::min(limit, (slack(i) + kHarris) / std::abs(alpha_[i]));
    if (step <= limit) return kNone;
    int position = kNone;
    double largest = kLeastPivot;
    for (int i = 0; i < count(basis_); ++i)
        if (std::abs(alpha_[i]) > largest && slack(i) <= limit * std::abs(alpha_[i]))
            position = i, largest = std::abs(alpha_[i]);
    step = slack(position) / largest;
    return position;
}

Simplex::Outcome Simplex::dual(int& iterations) {
    const int rows = count(basis_);
    for (Variable& x : variables_)  // shifts the costs until the basis is dual feasible, and a little further
        if (x.can_enter()) x.reduced = x.sign() * (std::abs(x.reduced) + kCostShift * noise());
    std::vector<double> weights(rows, 0), by_row(rows);
    for (int k = 0; k < rows; ++k)
        for (int i = 0; i < rows; ++i) weights[i] += inverse_.at(i, k) * inverse_.at(i, k);
    std::vector<std::pair<int, double>> row;
    for (; iterations > 0; --iterations) {
        int position = kNone;
        double steepest = 0;
        for (int i = 0; i < rows; ++i)
            if (const double wrong = infeasibility(variables_[basis_[i]]);
                wrong > kFeasible && wrong * wrong > steepest * weights[i])
                position = i, steepest = wrong * wrong / weights[i];
        if (position == kNone) return Outcome::optimal;

        Variable& out = variables_[basis_[position]];
        const bool low = out.value < out.lower;
        const int chosen = dual_ratio_test(position, low ? -1 : 1, row);
        if (chosen == kNone) return Outcome::infeasible;
        const auto [entering, pivot] = row[chosen];
        inverse_.solve(column(entering), alpha_);
        if (std::abs(std::abs(alpha_[position]) - std::abs(pivot)) > 1e-6 * std::abs(pivot)) return Outcome::failed;

        Variable& in = variables_[entering];
        const double step = std::max(in.sign() * in.reduced, 0.0) / std::abs(pivot);
        for (const auto& [v, value] : row) variables_[v].reduced -= step * value;
        out.reduced = (low ? 1 : -1) * (step + kCostShift * noise());
        double weight = 0;
        for (const double value : duals) weight += value * value;
        inverse_.pivot(position, alpha_, nullptr, by_row.data());
        for (int i = 0; i < rows; ++i) {
            const double ratio = alpha_[i] / alpha_[position];
            weights[i] = std::max(weights[i] + ratio * (ratio * weight - 2 * by_row[i]), 1e-4);
        }
        weights[position] = weight / (pivot * pivot);
        exchange(position, entering, (out.value - (low ? out.lower : out.upper)) / alpha_[position],
                 low ? kAtLower : kAtUpper);
        effort += count(entries_) / 7 + rows * rows / 20 + rows;
    }
    return Outcome::unfinished;
}

// Leaves the direction of the duals in `duals`: if nothing blocks it, that is the Farkas ray.
int Simplex::dual_ratio_test(int position, double sign, std::vector<std::pair<int, double>>& row) {
    for (int k = 0; k < count(duals); ++k) duals[k] = sign * inverse_.at(position, k);
    row.clear();
    double limit = kInfinity;
    for (int v = 0; v < count(variables_); ++v) {
        const Variable& x = variables_[v];
        if (!x.can_enter()) continue;
        const double value = packed_.dot(v, duals.data());
        if (std::abs(value) < 1e-12) continue;
        row.emplace_back(v, value);
        if (x.sign() * value > kLeastPivot)
            limit = std::min(limit, (std::max(x.sign() * x.reduced, 0.0) + kHarris) / std::abs(value));
    }
    int chosen = kNone;
    double largest = kLeastPivot;
    for (int r = 0; r < count(row); ++r) {
        const Variable& x = variables_[row[r].first];
        const double value = x.sign() * row[r].second;
        if (value > largest && x.sign() * x.reduced <= limit * value) chosen = r, largest = value;
    }
    return chosen;
}

}  // namespace bnp
