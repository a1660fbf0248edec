// Bindings for what the covariates leave.
#include "bindings.h"
#include "core/data/misfit.h"
#include "core/inference/pooled_misfit.h"

using namespace sccatest;

namespace {

// `plan` is the `sets` of judge_runs().
std::vector<DirectionSet> as_sets(const Rcpp::List& plan) {
  const Index count = Rf_ncols(plan["directions"]);
  const std::vector<int> first = among(plan["first"], count, "sets");
  const std::vector<int> last = among(plan["last"], count, "sets");
  check_length(last.size(), static_cast<Index>(first.size()), "sets");
  std::vector<DirectionSet> sets(first.size());
  for (std::size_t k = 0; k < sets.size(); ++k)
    sets[k] = {first[k], last[k] + 1};
  return sets;
}

}  // namespace

// As a %*% b, but fast with any BLAS.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_product(SEXP a, SEXP b, const Rcpp::List& engine) {
  const auto left = as_matrix(a);
  Team team = make_team(engine, static_cast<double>(left.size()));
  return wrap_matrix(times({chosen_kernel(engine), team}, left,
                           as_matrix(b, left.cols(), "a product")));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_ordered_basis(SEXP values, const double shortest,
                              const Rcpp::List& engine) {
  const auto columns = as_matrix(values);
  Team team = make_team(engine, static_cast<double>(columns.size()));
  const OrderedBasis found =
      ordered_basis({chosen_kernel(engine), team}, columns, shortest);
  return Rcpp::List::create(
      Named("basis") = wrap_matrix(found.basis),
      Named("kept") = collect<Rcpp::IntegerVector>(found.kept, to_position));
}

// `plan` is that of column_misfit().
// [[Rcpp::export(rng = false)]]
Rcpp::List core_misfit(const Rcpp::List& table, const Rcpp::List& plan,
                       const Rcpp::List& engine) {
  const Index n = Rf_nrows(table["values"]);
  const Subjects units = as_subjects(plan["units"], n);
  const MisfitSettings settings = {
      as_matrix(plan["directions"], n, "directions"), as_sets(plan),
      as_matrix(plan["weights"], units.count() < n ? units.count() + n : n,
                "weights"),
      units, Rcpp::as<double>(plan["freedom"])};
  check_length(settings.sets.size(), settings.weights.cols(), "sets");
  Team team = make_team(engine, 10 * value_count(table));
  const Misfit misfit = measure_misfit(usable_columns(table), settings,
                                       chosen_kernel(engine), team);
  return Rcpp::List::create(Named("fit") = wrap_vector(misfit.fit),
                            Named("chance") = wrap_vector(misfit.chance),
                            Named("largest") = wrap_vector(misfit.largest));
}

// `plan` is that of pooled_misfit().
// [[Rcpp::export(rng = false)]]
Rcpp::List core_pooled_misfit(const Rcpp::List& table, const Rcpp::List& gram,
                              const Rcpp::List& plan,
                              const Rcpp::List& engine) {
  const Index n = Rf_nrows(table["values"]);
  const Subjects units = as_subjects(plan["units"], n);
  const Matrix directions = as_matrix(plan["directions"], n, "directions");
  const auto entries = static_cast<double>(units.entries() * directions.cols());
  Team team = make_team(engine, 10 * value_count(table) + entries);
  const std::vector<PooledMisfit> found =
      pool_misfit({chosen_kernel(engine), team}, as_gram(table, gram, units),
                  as_matrix(gram["basis"], n, "the basis"),
                  Rcpp::as<double>(gram["level"]), directions, as_sets(plan));
  using Numbers = Rcpp::NumericVector;
  return Rcpp::List::create(
      Named("excess") = collect<Numbers>(found, &PooledMisfit::excess),
      Named("chance") = collect<Numbers>(found, &PooledMisfit::chance),
      Named("spread") = collect<Numbers>(found, &PooledMisfit::spread));
}
