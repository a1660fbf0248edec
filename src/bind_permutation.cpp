// Bindings for the permutation test.
#include "bindings.h"
#include "core/inference/permutation.h"
#include "core/scan/contenders.h"
#include "core/scan/pair_scan.h"

using namespace sccatest;

// The increments at each step (in rows) under each permutation.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_permute(const Rcpp::List& data, const int sx,
                                 const int sy,
                                 const Rcpp::IntegerMatrix& permutations,
                                 const Rcpp::List& engine) {
  const Call call(data, engine, permutations.ncol());
  const RowOrders rows(permutations, call.problem.rows());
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
      scan_prefixes(call.problem, {call.full_view}, {{count, 0}}, 1).front();
  return Rcpp::List::create(
      Named("x") = positions(pairs, kX), Named("y") = positions(pairs, kY),
      Named("correlation") =
          collect<Rcpp::NumericVector>(pairs, [&](const Pair& pair) {
            return pair_correlation(call.problem, call.full_view, pair.columns);
          }));
}
