// Bindings for the relations of scca().
#include "bindings.h"
#include "core/relations/relations.h"
#include "core/relations/transforms.h"

using namespace sccatest;

namespace {

Rcpp::NumericVector wrap_vector(const Vector& values) {
  return Rcpp::NumericVector(values.data(), values.data() + values.size());
}

Rcpp::List wrap_sides(const PerSide<Matrix>& matrices) {
  return Rcpp::List::create(Named("x") = wrap_matrix(matrices[kX]),
                            Named("y") = wrap_matrix(matrices[kY]));
}

Rcpp::List wrap_fit(const DictionaryFit& fit) {
  return Rcpp::List::create(
      Named("weights") = wrap_sides(fit.weights),
      Named("held_out") = collect<Rcpp::List>(fit.held_out, wrap_sides),
      Named("stability") =
          wrap_vector(fit.stability[kX].cwiseMin(fit.stability[kY])));
}

}  // namespace

// Whether each split, in the columns, holds out each fold.
// [[Rcpp::export(rng = false)]]
Rcpp::LogicalMatrix core_held_folds() {
  Rcpp::LogicalMatrix held(kFolds, kFolds);
  for (int split = 0; split < kFolds; ++split) {
    for (int fold = 0; fold < kFolds; ++fold)
      held(fold, split) = holds_out(split, fold);
  }
  return held;
}

// `job` is that of fit_dictionaries(). The result has an element for each
// dictionary.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_relations(const Rcpp::List& data, const Rcpp::List& job,
                          const Rcpp::List& engine) {
  const Call call(data, engine, 100);
  const Rcpp::List incomplete = job["incomplete"];
  const RelationSettings settings = {
      Rcpp::as<int>(job["count"]),
      Subjects(from_zero(job["units"])),
      from_zero(job["folds"]),
      Adjustment(from_zero(job["blocks"]), as_matrix(job["basis"])),
      {from_zero(incomplete["x"]), from_zero(incomplete["y"])},
      as_matrix(job["start"])};
  return collect<Rcpp::List>(fit_relations(call.problem, settings), wrap_fit);
}

// The `columns` of `values` must vary. `ranked` and `weights` have an entry for
// each of them.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_transforms(SEXP values, const std::vector<int>& columns,
                           const std::vector<int>& ranked, SEXP weights,
                           const Rcpp::List& adjustment,
                           const Rcpp::List& engine) {
  const auto table = as_matrix(values);
  std::vector<RawColumn> raw(columns.size());
  for (std::size_t k = 0; k < raw.size(); ++k)
    raw[k] = {table.col(columns[k] - 1).data(), ranked[k] != 0};
  Team team = make_team(engine, 20.0 * Rf_nrows(values) * raw.size());
  const Transforms found = describe_transforms(
      raw, as_matrix(weights), from_zero(adjustment["blocks"]),
      as_matrix(adjustment["basis"]), normal_quantile, team);
  return Rcpp::List::create(
      Named("knot_values") = wrap_matrix(found.knot_values),
      Named("knot_scores") = wrap_matrix(found.knot_scores),
      Named("origin") = wrap_vector(found.origins),
      Named("coordinates") = wrap_matrix(found.coordinates),
      Named("lengths") = wrap_vector(found.lengths),
      Named("scores") = wrap_matrix(found.scores));
}
