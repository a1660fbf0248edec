// Bindings for why samples resemble each other.
#include "bindings.h"
#include "core/data/aligned.h"
#include "core/data/spectrum.h"
#include "core/resemblance/evening.h"
#include "core/resemblance/whitening.h"

using namespace sccatest;

namespace {

Rcpp::RObject wrap_gram(const std::optional<MeasuredGram>& measured) {
  if (!measured) return R_NilValue;
  const Gram& gram = measured->gram;
  return Rcpp::RObject(Rcpp::List::create(
      Named("weights") = wrap_vector(gram.weights),
      Named("extra") = wrap_matrix(gram.extra.values),
      Named("signs") = wrap_vector(gram.extra.signs),
      Named("basis") = wrap_matrix(measured->basis),
      Named("level") = measured->level, Named("chance") = measured->chance));
}

}  // namespace

// `plan` is that of even_table().
// [[Rcpp::export(rng = false)]]
Rcpp::List core_even(const Rcpp::List& table, const Rcpp::List& gram,
                     const Rcpp::List& plan, const Rcpp::List& engine) {
  const Index n = Rf_nrows(table["values"]);
  const Subjects units = as_subjects(plan["units"], n);
  const Rcpp::IntegerVector blocks = plan["blocks"];
  Team team = make_team(engine, 10 * value_count(table));
  const Evening found =
      even_table({chosen_kernel(engine), team}, as_gram(table, gram, units),
                 {as_matrix(gram["basis"], n, "the basis"),
                  per_row(blocks, blocks.size() > 0 ? n : 0, "blocks"),
                  Rcpp::as<int>(plan["spare"])});
  return Rcpp::List::create(
      Named("plain") = wrap_gram(found.plain),
      Named("evened") = wrap_gram(found.evened),
      Named("rest") = wrap_gram(found.rest),
      Named("half_weights") = wrap_vector(found.half_weights));
}

// The usable columns, with the `gram`'s weights.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_weigh(const Rcpp::List& table, const Rcpp::List& gram,
                               const Rcpp::IntegerVector& units,
                               const Rcpp::List& engine) {
  const int n = Rf_nrows(table["values"]);
  const Subjects subjects = as_subjects(units, n);
  Team team = make_team(engine, 10 * value_count(table));
  Rcpp::NumericMatrix result = Rcpp::no_init(n, Rf_length(table["columns"]));
  prefer_huge_pages(result.begin(), result.size() * sizeof(double));
  auto out = Matrix::Map(result.begin(), n, result.ncol());
  weigh_columns({chosen_kernel(engine), team}, as_gram(table, gram, subjects),
                as_matrix(gram["basis"], n, "the basis"), out);
  return result;
}

// As eigen(), for a symmetric matrix.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_spectrum(SEXP symmetric, const Rcpp::List& engine) {
  const auto matrix = as_matrix(symmetric, Rf_ncols(symmetric), "a square");
  Team team = make_team(engine, 10 * static_cast<double>(matrix.size()));
  const Spectrum spectrum = decompose(matrix, team, 1);
  return Rcpp::List::create(Named("values") = wrap_vector(spectrum.values),
                            Named("vectors") = wrap_matrix(spectrum.vectors));
}

// `nearness` is as from new_nearness().
// [[Rcpp::export(rng = false)]]
Rcpp::List core_whiten(SEXP values, const Rcpp::List& nearness,
                       const Rcpp::List& engine) {
  const auto table = as_matrix(values);
  const auto vectors = as_matrix(nearness["vectors"], table.rows(), "vectors");
  Team team =
      make_team(engine, static_cast<double>(table.size() * table.rows()));
  Rcpp::NumericMatrix result = wrap_matrix(table);
  auto out = Matrix::Map(result.begin(), table.rows(), table.cols());
  const double change = whiten(
      {chosen_kernel(engine), team},
      {vectors, as_matrix(nearness["spectra"], vectors.cols(), "spectra")},
      out);
  return Rcpp::List::create(Named("values") = result, Named("change") = change);
}
