// Building and changing the LP. The iterations are in `pivoting.cpp`.
#include "simplex.hpp"

#include <algorithm>
#include <cmath>

namespace bnp {

void Simplex::add_columns(std::span<const double> table, std::span<const double> costs) {
    const std::size_t rows = logicals_.size();
    for (std::size_t j = 0; j < costs.size(); ++j) {
        Variable variable{0, kInfinity, costs[j], kAtLower};
        variable.is_column = true, variable.begin = count(entries_);
        for (std::size_t i = 0; i < rows; ++i)
            if (table[j * rows + i] != 0) entries_.push_back({static_cast<int>(i), table[j * rows + i]});
        variable.end = count(entries_);
        columns_.push_back(count(variables_));
        variables_.push_back(variable);
    }
}

void Simplex::add_rows(std::span<const double> table, std::span<const double> lower, std::span<const double> upper) {
    const int old = count(logicals_), added = count(lower);
    std::vector<int> column_of(variables_.size(), kNone);
    for (int j = 0; j < count(columns_); ++j) column_of[columns_[j]] = j;
    const auto coefficient = [&](int row, int variable) {
        return column_of[variable] == kNone ? 0 : table[row * columns_.size() + column_of[variable]];
    };
    if (pivots_ != kNone) {
        std::vector<std::vector<double>> rows(added);
        for (int i = 0; i < added; ++i)
            for (const int variable : basis_) rows[i].push_back(coefficient(i, variable));
        inverse_.extend(rows);
    }
    std::vector<Entry> entries;
    entries.reserve(entries_.size() + columns_.size() + added);
    for (int v = 0; v < count(variables_); ++v) {
        const auto before = column(v);
        variables_[v].begin = count(entries);
        entries.insert(entries.end(), before.begin(), before.end());
        for (int i = 0; i < added; ++i)
            if (const double value = coefficient(i, v); value != 0) entries.push_back({old + i, value});
        variables_[v].end = count(entries);
    }
    for (int i = 0; i < added; ++i) {
        Variable logical{lower[i], upper[i], 0, kBasic};
        logical.begin = count(entries), logical.end = logical.begin + 1;
        entries.push_back({old + i, -1});
        logicals_.push_back(count(variables_)), basis_.push_back(count(variables_));
        variables_.push_back(logical);
    }
    entries_ = std::move(entries), packed_ = {};
}

void Simplex::set_box(std::span<const double> low, std::span<const double> high, double most) {
    for (int i = count(artificials_); i < 2 * count(logicals_); ++i) {
        artificials_.push_back(count(variables_));
        variables_.push_back({.lower = 0, .upper = 0, .cost = 0, .status = kAtLower});
        variables_.back().begin = count(entries_), variables_.back().end = count(entries_) + 1;
        entries_.push_back({i / 2, i % 2 ? -1.0 : 1.0});
    }
    for (int i = 0; i < count(artificials_); ++i) {
        Variable& variable = variables_[artificials_[i]];
        variable.upper = most, variable.cost = i % 2 ? -low[i / 2] : high[i / 2];
        if (most == 0 && variable.status == kAtUpper) variable.status = kAtLower;
    }
}

std::vector<double> Simplex::artificials() const {
    std::vector<double> added(logicals_.size(), 0);
    for (int i = 0; i < count(artificials_); ++i) added[i / 2] += (i % 2 ? -1 : 1) * variables_[artificials_[i]].value;
    return added;
}

void Simplex::set_basis(std::span<const std::int64_t> columns, std::span<const std::int64_t> rows) {
    for (int j = 0; j < count(columns); ++j) variables_[columns_.at(j)].status = Status(columns[j]);
    for (int i = 0; i < count(rows); ++i) variables_[logicals_.at(i)].status = Status(rows[i]);
    pivots_ = kNone;
}

Simplex Simplex::kept(std::span<const bool> columns, std::span<const bool> rows) const {
    Simplex left;
    std::vector<int> row_of(rows.size(), kNone), variable_of(variables_.size(), kNone);
    for (int i = 0, next = 0; i < count(rows); ++i)
        if (rows[i]) row_of[i] = next++;
    const auto copy = [&](int v, std::vector<int>& list) {
        list.push_back(variable_of[v] = count(left.variables_));
        Variable& variable = left.variables_.emplace_back(variables_[v]);
        variable.begin = count(left.entries_);
        for (const Entry entry : column(v))
            if (rows[entry.row]) left.entries_.push_back({row_of[entry.row], entry.value});
        variable.end = count(left.entries_);
    };
    for (int i = 0; i < count(rows); ++i)
        if (rows[i]) copy(logicals_[i], left.logicals_);
    for (int j = 0; j < count(columns); ++j)
        if (columns[j]) copy(columns_[j], left.columns_);
    for (int i = 0; i < count(artificials_); ++i)
        if (rows[i / 2]) copy(artificials_[i], left.artificials_);
    // A basic column that has to go stays unlisted and fixed at zero, so that the basis remains dual feasible.
    std::vector<int> unlisted;
    for (int v = 0; v < count(variables_); ++v)
        if (variable_of[v] == kNone && variables_[v].status == kBasic && variables_[v].is_column) {
            copy(v, unlisted);
            left.variables_.back().upper = left.variables_.back().lower = 0;
        }
    for (const int variable : basis_) left.basis_.push_back(variable_of[variable]);
    if (left.logicals_.size() == rows.size() && std::ranges::count(left.basis_, kNone) == 0)
        left.inverse_ = inverse_, left.pivots_ = pivots_;
    return left;
}

// Pivots the basic columns into the basis of all logicals, the sparsest first.
void Simplex::factorise() {
    const int rows = count(logicals_);
    inverse_.reset(rows);
    basis_ = logicals_;
    std::vector<int> wanted;
    std::ranges::copy_if(artificials_, std::back_inserter(wanted),
                         [&](int v) { return variables_[v].status == kBasic; });
    for (int v = 0; v < count(variables_); ++v)
        if (variables_[v].is_column && variables_[v].status == kBasic) wanted.push_back(v);
    std::ranges::stable_sort(wanted, {}, [&](int v) { return column(v).size(); });
    for (const int variable : wanted) {
        inverse_.solve(column(variable), alpha_);
        int position = kNone;
        double largest = 1e-6;
        for (int i = 0; i < rows; ++i)
            if (variables_[basis_[i]].status != kBasic && std::abs(alpha_[i]) > largest)
                position = i, largest = std::abs(alpha_[i]);
        if (position == kNone) {
            variables_[variable].status = kAtLower;
            continue;
        }
        inverse_.pivot(position, alpha_, nullptr, nullptr);
        basis_[position] = variable;
        effort += rows * rows / 60;
    }
    for (const int variable : basis_) variables_[variable].status = kBasic;
    pivots_ = 0;
}

// With one step of iterative refinement.
double Simplex::compute_values() {
    for (Variable& variable : variables_) {
        variable.room = 0;
        variable.value = variable.status == kBasic ? 0 : variable.status == kAtUpper ? variable.upper : variable.lower;
    }
    double residual = 0;
    for (int pass = 0; pass < 2; ++pass) {
        std::vector<Entry> missing;
        for (int i = 0; i < count(logicals_); ++i) missing.push_back({i, 0});
        for (int v = 0; v < count(variables_); ++v)
            if (variables_[v].value != 0)
                for (const Entry entry : column(v)) missing[entry.row].value -= entry.value * variables_[v].value;
        residual = 0;
        for (const Entry entry : missing) residual = std::max(residual, std::abs(entry.value));
        std::erase_if(missing, [](Entry entry) { return std::abs(entry.value) < 1e-13; });
        inverse_.solve(missing, alpha_);
        for (int i = 0; i < count(basis_); ++i) variables_[basis_[i]].value += alpha_[i];
    }
    return residual;
}

void Simplex::compute_duals() {
    const auto reduced = [&](int v) { return variables_[v].cost - packed_.dot(v, duals.data()); };
    duals.assign(logicals_.size(), 0);
    std::vector<double> missing(basis_.size()), change;
    for (int pass = 0; pass < 2; ++pass) {
        std::ranges::transform(basis_, missing.begin(), reduced);
        inverse_.solve_transposed(missing, change);
        for (int i = 0; i < count(duals); ++i) duals[i] += change[i];
    }
    for (int v = 0; v < count(variables_); ++v) variables_[v].reduced = variables_[v].status == kBasic ? 0 : reduced(v);
    effort += count(entries_) / 6 + count(basis_) * count(basis_) / 10;
}

double Simplex::objective() const {
    double total = 0;
    for (const Variable& variable : variables_) total += variable.cost * variable.value;
    return total;
}

Ints Simplex::statuses(bool of_rows) const {
    Ints found;
    for (const int variable : of_rows ? logicals_ : columns_) found.push_back(variables_[variable].status);
    return found;
}

std::vector<double> Simplex::of_columns(double Variable::* member) const {
    std::vector<double> found;
    for (const int variable : columns_) found.push_back(variables_[variable].*member);
    return found;
}

}  // namespace bnp
