// R objects in, the core called, plain lists out. Positions are 1-based in R.
// R has checked all arguments. `data` is the result of engine_data(), and
// `engine` that of new_engine().
#include <Rcpp.h>

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "core/data/columns.h"
#include "core/inference/one_step.h"
#include "core/inference/permutation.h"
#include "core/scan/contenders.h"
#include "core/scan/pair_scan.h"
#include "core/search/exhaustive.h"

namespace {

using namespace sccatest;  // NOLINT(google-build-using-namespace)
using Rcpp::Named;

// Starting a thread takes about as long as reading this many values.
constexpr double kValuesPerThread = 2e5;

// R's interrupts and errors unwind the C++ stack, and then carry on in R.
Team make_team(const Rcpp::List& engine, const double values_read) {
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

// Read-only access, which never makes R copy a matrix.
Eigen::Map<const Matrix> as_table(SEXP values) {
  return {REAL_RO(values), Rf_nrows(values), Rf_ncols(values)};
}

Block make_block(const Rcpp::List& block, Team& team) {
  const auto table = as_table(block["values"]);
  std::vector<const double*> columns;
  for (const int column : Rcpp::IntegerVector(block["columns"])) {
    columns.push_back(table.col(column - 1).data());
  }
  return {columns, table.rows(), team};
}

const kernels::Kernel& chosen_kernel(const Rcpp::List& engine) {
  const auto name = Rcpp::as<std::string>(engine["kernel"]);
  const kernels::Kernel* const kernel = kernels::find_kernel(name.c_str());
  if (kernel == nullptr) Rcpp::stop("This processor has no such kernel.");
  return *kernel;
}

double value_count(const Rcpp::List& block) {
  return static_cast<double>(Rf_nrows(block["values"])) *
         Rf_length(block["columns"]);
}

// Everything that one call of the core needs.
struct Call {
  Call(const Rcpp::List& data, const Rcpp::List& engine, const double passes)
      : team(make_team(engine, passes * (value_count(data["x"]) +
                                         value_count(data["y"])))),
        problem{{make_block(data["x"], team), make_block(data["y"], team)},
                chosen_kernel(engine),
                team},
        all_rows(natural_order(problem.rows())),
        full_view{{all_rows.data(), all_rows.data()},
                  problem.rows(),
                  problem.rows()} {}

  Team team;
  const Problem problem;
  const std::vector<int> all_rows;
  const View full_view;
};

// The columns of an integer matrix, as 0-based row orders.
struct RowOrders {
  explicit RowOrders(const Rcpp::IntegerMatrix& matrix)
      : rows(matrix.begin(), matrix.end()) {
    for (int& row : rows) --row;
    for (Index k = 0; k < matrix.ncol(); ++k) {
      orders.push_back(rows.data() + k * matrix.nrow());
    }
  }

  std::vector<int> rows;
  std::vector<const int*> orders;
};

int to_position(const Index column) {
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

Rcpp::List wrap_steps(const std::vector<Step>& steps) {
  return Rcpp::List::create(
      Named("x") = positions(steps, kX), Named("y") = positions(steps, kY),
      Named("increment") =
          collect<Rcpp::NumericVector>(steps, &Step::increment));
}

Rcpp::List wrap_level(const LevelEstimate& level) {
  const auto field = [&](const auto member) {
    return collect<Rcpp::NumericVector>(level.orderings, member);
  };
  return Rcpp::List::create(
      Named("steps") = wrap_steps(level.steps),
      Named("second_steps") = wrap_steps(level.second_steps),
      Named("estimate") = field(&OrderingEstimate::estimate),
      Named("stderr") = field(&OrderingEstimate::standard_error),
      Named("leverage") = field(&OrderingEstimate::leverage),
      Named("smallest_sigma") = field(&OrderingEstimate::smallest_sigma),
      Named("most_selected") = field(&OrderingEstimate::most_selected),
      Named("chosen_x") =
          collect<Rcpp::IntegerVector>(level.selections[kX], to_position),
      Named("chosen_y") =
          collect<Rcpp::IntegerVector>(level.selections[kY], to_position));
}

SearchSettings as_search(const Rcpp::List& search) {
  const auto name = Rcpp::as<std::string>(search["method"]);
  const Rcpp::IntegerVector sx = search["sx"];
  const Rcpp::IntegerVector sy = search["sy"];
  SearchSettings settings = {name == "greedy"   ? Method::kGreedy
                             : name == "window" ? Method::kWindow
                                                : Method::kExhaustive,
                             {},
                             Rcpp::as<double>(search["tolerance"]),
                             Rcpp::as<double>(search["significant"])};
  for (R_xlen_t k = 0; k < sx.size(); ++k) {
    settings.levels.push_back({sx[k], sy[k]});
  }
  return settings;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
int core_kernel_bits(const std::string& name) {
  const kernels::Kernel* const kernel = kernels::find_kernel(name.c_str());
  if (kernel == nullptr) return 0;
  return kernel->screen8 != nullptr ? 8 : 16;
}

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_inspect(SEXP values, const Rcpp::List& engine) {
  const auto table = as_table(values);
  Team team = make_team(engine, static_cast<double>(table.size()));
  Rcpp::IntegerVector states(table.cols());
  inspect_columns(table, team, states.begin());
  return states;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_score_ranks(SEXP values,
                                     const Rcpp::NumericVector& scores,
                                     const Rcpp::List& engine) {
  const auto table = as_table(values);
  Team team = make_team(engine, static_cast<double>(table.size()));
  Rcpp::NumericMatrix result =
      Rcpp::no_init(Rf_nrows(values), Rf_ncols(values));
  score_ranks(table, scores.begin(), team, result.begin());
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_one_step(const Rcpp::List& data, const Rcpp::List& search,
                         const Rcpp::IntegerMatrix& orderings,
                         const int burn_in, const int stride, const bool root,
                         const Rcpp::List& engine) {
  const SearchSettings settings = as_search(search);
  // The other searches are slow even on few values.
  const double effort = settings.method == Method::kGreedy ? 4 : 1e3;
  const Call call(data, engine, effort * (1 + orderings.ncol()));
  const RowOrders rows(orderings);
  return collect<Rcpp::List>(
      estimate_one_step(call.problem, settings,
                        {rows.orders, burn_in, stride, root}),
      wrap_level);
}

// The increments at each step (in rows) under each permutation.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_permute(const Rcpp::List& data, const int sx,
                                 const int sy,
                                 const Rcpp::IntegerMatrix& permutations,
                                 const Rcpp::List& engine) {
  const Call call(data, engine, permutations.ncol());
  const RowOrders rows(permutations);
  Rcpp::NumericMatrix increments(sx + sy - 1, permutations.ncol());
  int column = 0;
  for (const auto& path : permuted_paths(call.problem, {sx, sy}, rows.orders)) {
    for (std::size_t step = 0; step < path.size(); ++step) {
      increments(step, column) = path[step].increment;
    }
    ++column;
  }
  return increments;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_top_pairs(const Rcpp::List& data, const int count,
                          const Rcpp::List& engine) {
  const Call call(data, engine, 4);
  const std::vector<Pair> pairs =
      scan_prefixes(call.problem, {call.full_view}, {count, 0}, 1).front();
  return Rcpp::List::create(
      Named("x") = positions(pairs, kX), Named("y") = positions(pairs, kY),
      Named("correlation") =
          collect<Rcpp::NumericVector>(pairs, [&](const Pair& pair) {
            return pair_correlation(call.problem, call.full_view, pair.columns);
          }));
}

// The fit of all columns.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_fit(const Rcpp::List& data, const bool root,
                    const Rcpp::List& engine) {
  const Call call(data, engine, 1);
  PerSide<std::vector<Index>> columns;
  for (const Side side : kSides) {
    const std::vector<int> all = natural_order(call.problem.width(side));
    columns[side].assign(all.begin(), all.end());
  }
  const Fit fit = fit_columns(call.problem, call.full_view, columns);
  const Array gradient = fit.gradient(root);
  return Rcpp::List::create(
      Named("pillai") = fit.pillai(),
      Named("ranks") =
          Rcpp::IntegerVector::create(fit.count(kX), fit.count(kY)),
      Named("gradient") = Rcpp::NumericVector(
          gradient.data(), gradient.data() + gradient.size()));
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_all_traces(const Rcpp::List& data, const int sx,
                                    const int sy, const Rcpp::List& engine) {
  const Call call(data, engine, 1);
  return all_traces(call.problem, call.full_view, {sx, sy});
}
