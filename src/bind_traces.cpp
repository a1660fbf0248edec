// Bindings for the traces of given columns.
#include "bindings.h"
#include "core/search/exhaustive.h"

using namespace sccatest;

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

// The subsets that the exhaustive search would try on the prefixes of these
// `sizes` in each ordering.
// [[Rcpp::export(rng = false)]]
double core_count_subsets(const Rcpp::List& data, const Rcpp::IntegerVector& sx,
                          const Rcpp::IntegerVector& sy,
                          const Rcpp::IntegerMatrix& orderings,
                          const Rcpp::IntegerVector& sizes,
                          const Rcpp::List& engine) {
  const Call call(data, engine, 1);
  const std::vector<Sparsity> sparsities = as_sparsities(sx, sy);
  const RowOrders rows(orderings, call.problem.rows());
  among(sizes, call.problem.rows(), "sizes");
  double count = 0;
  for (const int* const order : rows.orders) {
    for (const int size : sizes) {
      count +=
          count_subsets(call.problem, {{order, order}, size, size}, sparsities);
    }
  }
  return count;
}
