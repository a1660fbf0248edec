// What the bindings share. They take R objects, call the core, and return plain
// lists. Positions are 1-based in R, and R has checked the user's
// arguments. The bindings check lengths and positions all the same, since a
// mistake of ours would else read beyond an array. `data` is the result of
// engine_data(), and `engine` that of new_engine().
#pragma once

#include <Rcpp/Lightest>
#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "core/data/products.h"
#include "core/data/table.h"

namespace sccatest {

using Rcpp::Named;

// Starting a thread takes about as long as reading this many values.
inline constexpr double kValuesPerThread = 2e5;

// R's interrupts and errors unwind the C++ stack, and then carry on in R.
inline Team make_team(const Rcpp::List& engine, const double values_read) {
  const Rcpp::Function report = engine["report"];
  const double threads = std::clamp(values_read / kValuesPerThread, 1.0,
                                    Rcpp::as<double>(engine["threads"]));
  return {static_cast<int>(threads), [report](const double done) {
            Rcpp::unwindProtect([] {
              R_CheckUserInterrupt();
              return R_NilValue;
            });
            report(done);
          }};
}

// This part of R's mathematics touches no state, so threads may call it.
inline double normal_quantile(const double p) {
  return R::qnorm(p, 0, 1, 1, 0);
}

[[noreturn]] inline void misfit_argument(const std::string& what) {
  Rcpp::stop(
      "This is a bug in sccatest, so please report it: its core was given " +
      what + ".");
}

// `what` names the things that are counted, in the plural.
template <typename Count>
void check_length(const Count found, const Index expected,
                  const std::string& what) {
  if (static_cast<Index>(found) == expected) return;
  misfit_argument(std::to_string(found) + " " + what + " where it needs " +
                  std::to_string(expected));
}

inline std::vector<int> from_zero(const Rcpp::IntegerVector& positions) {
  std::vector<int> result(positions.begin(), positions.end());
  for (int& position : result) {
    if (position < 1) misfit_argument("a position that is missing or below 1");
    --position;
  }
  return result;
}

// Any number of positions among so many things.
inline std::vector<int> among(const Rcpp::IntegerVector& positions,
                              const Index count, const std::string& what) {
  std::vector<int> result = from_zero(positions);
  if (std::any_of(result.begin(), result.end(),
                  [&](const int at) { return at >= count; })) {
    misfit_argument(what + " beyond " + std::to_string(count));
  }
  return result;
}

// A number for each row, such as its subject or its place in an order.
inline std::vector<int> per_row(const Rcpp::IntegerVector& numbers,
                                const Index rows, const std::string& what) {
  check_length(numbers.size(), rows, what);
  return among(numbers, rows, what);
}

inline Subjects as_subjects(const Rcpp::IntegerVector& units,
                            const Index rows) {
  Subjects subjects(per_row(units, rows, "units"));
  for (Index g = 0; g < subjects.count(); ++g) {
    if (subjects.size(g) == 0) misfit_argument("a unit without rows");
  }
  return subjects;
}

// Read-only access, which never makes R copy a matrix.
inline Eigen::Map<const Matrix> as_matrix(SEXP values) {
  return {REAL_RO(values), Rf_nrows(values), Rf_ncols(values)};
}

// The same, of a matrix that must have so many rows.
inline Eigen::Map<const Matrix> as_matrix(SEXP values, const Index rows,
                                          const std::string& what) {
  check_length(Rf_nrows(values), rows, "rows of " + what);
  return as_matrix(values);
}

inline Rcpp::NumericVector wrap_vector(const Vector& values) {
  return {values.data(), values.data() + values.size()};
}

inline Rcpp::NumericMatrix wrap_matrix(const Matrix& values) {
  return {static_cast<int>(values.rows()), static_cast<int>(values.cols()),
          values.data()};
}

inline std::vector<const double*> usable_columns(const Rcpp::List& table) {
  const auto values = as_matrix(table["values"]);
  std::vector<const double*> columns;
  for (const int column : among(table["columns"], values.cols(), "columns")) {
    columns.push_back(values.col(column).data());
  }
  return columns;
}

inline Vector as_vector(const Rcpp::NumericVector& values) {
  return Vector::Map(values.begin(), values.size());
}

// `gram` is as from plain_gram(), and is of the usable columns of `table`.
inline Gram as_gram(const Rcpp::List& table, const Rcpp::List& gram,
                    const Subjects& units) {
  check_length(Rf_nrows(table["values"]), units.rows(), "rows of a table");
  Gram result = {usable_columns(table),
                 &units,
                 as_vector(gram["weights"]),
                 {as_matrix(gram["extra"], units.rows(), "extra columns"),
                  as_vector(gram["signs"])}};
  check_length(result.extra.signs.size(), result.extra.values.cols(), "signs");
  if (result.weights.size() > 0) {
    check_length(result.weights.size(), units.entries(), "weights");
  }
  return result;
}

inline Table make_table(const Rcpp::List& table, Team& team) {
  return {usable_columns(table), Rf_nrows(table["values"]), team};
}

inline const kernels::Kernel& chosen_kernel(const Rcpp::List& engine) {
  const auto name = Rcpp::as<std::string>(engine["kernel"]);
  const kernels::Kernel* const kernel = kernels::find_kernel(name.c_str());
  if (kernel == nullptr) Rcpp::stop("This processor has no such kernel.");
  return *kernel;
}

inline double value_count(const Rcpp::List& table) {
  return static_cast<double>(Rf_nrows(table["values"])) *
         Rf_length(table["columns"]);
}

// Everything that one call of the core needs.
struct Call {
  Call(const Rcpp::List& data, const Rcpp::List& engine, const double passes)
      : team(make_team(engine, passes * (value_count(data["x"]) +
                                         value_count(data["y"])))),
        problem{{make_table(data["x"], team), make_table(data["y"], team)},
                chosen_kernel(engine),
                team},
        all_rows(natural_order(problem.rows())),
        full_view{{all_rows.data(), all_rows.data()},
                  problem.rows(),
                  problem.rows()} {
    check_length(problem.tables[kY].rows(), problem.rows(), "rows of y");
  }

  Team team;
  const Problem problem;
  const std::vector<int> all_rows;
  const View full_view;
};

// The columns of an integer matrix, as 0-based orders of so many things.
struct RowOrders {
  RowOrders(const Rcpp::IntegerMatrix& matrix, const Index count)
      : rows(among(matrix, count, "places in an order")) {
    check_length(matrix.nrow(), count, "places in an order");
    for (Index k = 0; k < matrix.ncol(); ++k) {
      orders.push_back(rows.data() + k * matrix.nrow());
    }
  }

  std::vector<int> rows;
  std::vector<const int*> orders;
};

inline std::vector<Sparsity> as_sparsities(const Rcpp::IntegerVector& sx,
                                           const Rcpp::IntegerVector& sy) {
  check_length(sy.size(), sx.size(), "values of sy");
  std::vector<Sparsity> sparsities(sx.size());
  for (R_xlen_t k = 0; k < sx.size(); ++k) sparsities[k] = {sx[k], sy[k]};
  return sparsities;
}

inline int to_position(const Index column) {
  return column == kNoColumn ? NA_INTEGER : static_cast<int>(column + 1);
}

// An R vector of one property of each item.
template <typename RVector, typename Items, typename Property>
RVector collect(const Items& items, const Property& property) {
  RVector result(items.size());
  R_xlen_t i = 0;
  for (const auto& item : items) result[i++] = std::invoke(property, item);
  return result;
}

template <typename Items>
Rcpp::IntegerVector positions(const Items& items, const Side side) {
  return collect<Rcpp::IntegerVector>(
      items, [&](const auto& item) { return to_position(item.columns[side]); });
}

}  // namespace sccatest
