// Bindings for the relations of scca().
#include "bindings.h"
#include "core/relations/members.h"
#include "core/relations/relations.h"
#include "core/relations/transforms.h"

using namespace sccatest;

namespace {

constexpr Index kPairsPerRun = 256;

Rcpp::List wrap_sides(const PerSide<Matrix>& matrices) {
  return Rcpp::List::create(Named("x") = wrap_matrix(matrices[kX]),
                            Named("y") = wrap_matrix(matrices[kY]));
}

Rcpp::List wrap_fit(const DictionaryFit& fit) {
  return Rcpp::List::create(
      Named("held_out") = collect<Rcpp::List>(fit.held_out, wrap_sides),
      Named("scores") = collect<Rcpp::List>(fit.scores, wrap_sides),
      Named("stability") =
          wrap_vector(fit.stability[kX].cwiseMin(fit.stability[kY])));
}

Rcpp::List wrap_dealing(const PerDictionary<DictionaryFit>& fits) {
  return collect<Rcpp::List>(fits, wrap_fit);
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

// `job` is that of fit_dictionaries(). The result's `weights`, and each of its
// `dealings`, have an element for each dictionary.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_relations(const Rcpp::List& data, const Rcpp::List& job,
                          const Rcpp::List& engine) {
  const Call call(data, engine, 100);
  const Index rows = call.problem.rows();
  std::vector<std::vector<int>> dealings;
  for (const Rcpp::IntegerVector folds : Rcpp::as<Rcpp::List>(job["folds"])) {
    check_length(folds.size(), rows, "folds");
    dealings.push_back(among(folds, kFolds, "folds"));
  }
  if (dealings.empty()) misfit_argument("no dealing");
  const Rcpp::List incomplete = job["incomplete"];
  const RelationSettings settings = {
      Rcpp::as<int>(job["count"]),
      as_subjects(job["units"], rows),
      dealings,
      Adjustment(per_row(job["blocks"], rows, "blocks"),
                 as_matrix(job["basis"], rows, "the basis")),
      {among(incomplete["x"], call.problem.width(kX), "columns"),
       among(incomplete["y"], call.problem.width(kY), "columns")},
      as_matrix(job["start"], rows, "the start"),
      Rcpp::as<bool>(job["last_only"])};
  const Relations found = fit_relations(call.problem, settings);
  return Rcpp::List::create(
      Named("weights") = collect<Rcpp::List>(found.weights, wrap_sides),
      Named("dealings") = collect<Rcpp::List>(found.dealings, wrap_dealing));
}

// `table` is one of engine_data(), and `units` has each row's subject.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_score_products(const Rcpp::List& table, SEXP scores,
                               const Rcpp::IntegerVector& units,
                               const Rcpp::List& engine) {
  const int rows = Rf_nrows(table["values"]);
  Team team = make_team(engine, value_count(table) * Rf_ncols(scores));
  const ScoreProducts found = multiply_scores(
      usable_columns(table), as_matrix(scores, rows, "the scores"),
      as_subjects(units, rows), team);
  return Rcpp::List::create(Named("sums") = wrap_matrix(found.sums),
                            Named("squares") = wrap_matrix(found.squares));
}

// `data` has a column of each table for each pair, and NA for a missing value.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_overlaps(const Rcpp::List& data, const Rcpp::List& engine) {
  const Rcpp::List x = data["x"];
  const Rcpp::List y = data["y"];
  const Index rows = Rf_nrows(x["values"]);
  const PerSide<std::vector<const double*>> columns = {usable_columns(x),
                                                       usable_columns(y)};
  check_length(Rf_nrows(y["values"]), rows, "rows");
  check_length(static_cast<Index>(columns[kY].size()),
               static_cast<Index>(columns[kX].size()), "columns");
  std::vector<Overlap> found(columns[kX].size());
  Team team = make_team(engine, value_count(x));
  team.for_runs(static_cast<Index>(found.size()), kPairsPerRun,
                [&](const Index first, const Index count) {
                  for (Index k = first; k < first + count; ++k) {
                    found[k] =
                        observed_overlap(Vector::Map(columns[kX][k], rows),
                                         Vector::Map(columns[kY][k], rows));
                  }
                  team.pulse();
                });
  return Rcpp::List::create(
      Named("rows") = collect<Rcpp::IntegerVector>(
          found, [](const Overlap& one) { return static_cast<int>(one.rows); }),
      Named("correlation") =
          collect<Rcpp::NumericVector>(found, &Overlap::correlation));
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
