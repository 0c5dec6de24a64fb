// A primal and dual steepest-edge simplex for restricted masters: few rows, dense bases, many warm starts.
//
// Row i reads `a_i x - s_i = 0`, with its sides as the bounds of the logical `s_i`. No bound of the solver rests on
// this code: duals only become a bound through exact pricing. When it fails, the caller falls back on SoPlex.
#pragma once

#include <random>

#include "packed_columns.hpp"

namespace bnp {

// An LP with its basis.
class Simplex {
  public:
    enum Status : std::int64_t { kAtLower = 0, kBasic = 1, kAtUpper = 2 };  // as in SCIP
    enum class Outcome { optimal, infeasible, unfinished, failed };

    // Dense tables, one line per new column or row.
    void add_columns(std::span<const double> table, std::span<const double> costs);
    void add_rows(std::span<const double> table, std::span<const double> lower, std::span<const double> upper);
    void set_lower(int column, double lower) { variables_[columns_.at(column)].lower = lower; }

    // Holds each row's dual in a range, by two artificial variables that make up for what the row lacks or has too
    // much of, up to `most`, at the price of that end of the range. With a `most` of 0, the LP is its own again.
    void set_box(std::span<const double> low, std::span<const double> high, double most);
    std::vector<double> artificials() const;  // by row: what they add to it

    // A basis that is singular, or of the wrong size, is mended with logicals.
    void set_basis(std::span<const std::int64_t> columns, std::span<const std::int64_t> rows);
    Simplex kept(std::span<const bool> columns, std::span<const bool> rows) const;

    Outcome solve(int most_iterations);

    double objective() const;
    Ints statuses(bool of_rows) const;
    std::vector<double> values() const { return of_columns(&Variable::value); }
    std::vector<double> reduced_costs() const { return of_columns(&Variable::reduced); }
    std::vector<double> duals;  // or the Farkas ray
    std::int64_t effort = 0;

  private:
    struct Variable {
        double lower, upper, cost;
        Status status;
        double value = 0, reduced = 0;
        double weight = 0;  // for steepest edge; 0 until it is needed
        double room = 0;    // by which the bounds are widened against degeneracy
        int begin = 0, end = 0;
        bool is_column = false;  // or else a logical or an artificial variable

        bool can_enter() const { return status != kBasic && lower < upper; }
        double sign() const { return status == kAtUpper ? -1 : 1; }  // the direction in which it can move
    };

    std::span<const Entry> column(int variable) const {
        return {entries_.data() + variables_[variable].begin, entries_.data() + variables_[variable].end};
    }
    std::vector<double> of_columns(double Variable::* member) const;
    void factorise();
    double compute_values();  // returns the largest residual
    void compute_duals();
    double infeasibility(const Variable& variable) const;
    void exchange(int position, int entering, double step, Status leaves_as);

    Outcome primal(int& iterations);
    double edge_weight(int variable);
    Outcome primal_on(std::vector<int>& candidates, int& iterations);
    int primal_ratio_test(double sign, double& step) const;
    Outcome dual(int& iterations);
    int dual_ratio_test(int position, double sign, std::vector<std::pair<int, double>>& row);

    double noise() { return 1 + double(random_() % 1024) / 1024; }

    std::vector<Variable> variables_;
    std::vector<Entry> entries_;
    PackedColumns packed_;  // `solve` brings it up to date
    std::vector<int> columns_, logicals_, basis_;
    std::vector<int> artificials_;  // two for each of the first rows
    Inverse inverse_;
    int pivots_ = kNone;  // since the inverse was computed anew, which `kNone` asks for
    std::vector<double> alpha_;
    std::minstd_rand random_;
};

}  // namespace bnp
