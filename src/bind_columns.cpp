// Bindings for the entry layer.
#include "bindings.h"
#include "core/data/columns.h"

using namespace sccatest;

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
