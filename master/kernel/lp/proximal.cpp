#include "proximal.hpp"

#include <algorithm>
#include <cmath>

#include "random.hpp"

namespace bnp {

namespace {

constexpr int kPassesPerSifting = 15;  // between two looks at all columns
constexpr double kOvershoot = 1.3;     // over-relaxation, which speeds up coordinate descent
constexpr int kEntriesPerEffort = 20;  // in the units of pricing

class Descent {
  public:
    Descent(const SparseColumns& columns, const ProximalRows& rows, std::vector<double> start)
        : values(std::move(start)),
          duals(rows.centre.begin(), rows.centre.end()),
          columns_(columns),
          rows_(rows),
          sides_(duals.size(), 0),
          curvatures_(values.size(), kTie) {
        for (int j = 0; j < count(values); ++j) {
            for (auto e = columns.start[j]; e < columns.start[j + 1]; ++e)
                curvatures_[j] += rows.reach[columns.rows[e]] * columns.entries[e] * columns.entries[e];
            if (values[j] != 0) shift_duals(j, values[j]);
        }
        relax_rows();
    }

    // Returns the column's reduced cost before the step.
    double relax_column(int j) {
        double reduced = columns_.costs[j];
        for (auto e = columns_.start[j]; e < columns_.start[j + 1]; ++e)
            reduced -= duals[columns_.rows[e]] * columns_.entries[e];
        entries += columns_.start[j + 1] - columns_.start[j] + 8;
        const double change = std::max(-values[j], -kOvershoot * reduced / curvatures_[j]);
        if (change != 0) values[j] += change, shift_duals(j, change);
        return reduced;
    }

    // Gives each row the value between its sides that brings its dual nearest to zero.
    void relax_rows() {
        for (int i = 0; i < count(duals); ++i) {
            const double side = std::clamp(sides_[i] - duals[i] / rows_.reach[i], rows_.lower[i], rows_.upper[i]);
            duals[i] += rows_.reach[i] * (side - std::exchange(sides_[i], side));
        }
    }

    std::vector<double> values, duals;  // always, duals = centre + reach * (sides - activities)
    std::int64_t entries = 0;

  private:
    void shift_duals(int j, double change) {
        for (auto e = columns_.start[j]; e < columns_.start[j + 1]; ++e)
            duals[columns_.rows[e]] -= change * rows_.reach[columns_.rows[e]] * columns_.entries[e];
        entries += columns_.start[j + 1] - columns_.start[j];
    }

    const SparseColumns& columns_;
    const ProximalRows& rows_;
    std::vector<double> sides_, curvatures_;
};

}  // namespace

ProximalStep proximal_step(const SparseColumns& columns, const ProximalRows& rows, std::vector<double> values,
                           int passes, double tolerance) {
    Descent descent(columns, rows, std::move(values));
    Random random(0);
    std::vector<int> active;
    for (int pass = 0; pass < passes; ++pass) {
        if (pass % kPassesPerSifting == 0) {
            double error = 0;
            active.clear();
            for (int j = 0; j < count(descent.values); ++j) {
                const bool was_used = descent.values[j] > 0;
                const double reduced = descent.relax_column(j);
                error = std::max(error, was_used ? std::abs(reduced) : -reduced);
                if (was_used || reduced < tolerance) active.push_back(j);
            }
            if (error < tolerance) break;
        } else {  // in a fixed order, columns that are alike would hold each other up
            for (int i = count(active) - 1; i > 0; --i) std::swap(active[i], active[random.below(i + 1)]);
            for (const int j : active) descent.relax_column(j);
        }
        descent.relax_rows();
    }
    return {std::move(descent.values), std::move(descent.duals), descent.entries / kEntriesPerEffort};
}

}  // namespace bnp
