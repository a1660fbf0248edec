// Bindings for the entry layer.
#include "bindings.h"
#include "core/data/aligned.h"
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
  const auto table = as_matrix(values);
  Team team = make_team(engine, static_cast<double>(table.size()));
  Rcpp::IntegerVector states(table.cols());
  inspect_columns(table, team, states.begin());
  return states;
}

// `plan` is that of prepare_columns().
// [[Rcpp::export(rng = false)]]
Rcpp::List core_prepare(SEXP values, const Rcpp::List& plan,
                        const Rcpp::List& engine) {
  const auto table = as_matrix(values);
  const Index n = table.rows();
  const Rcpp::IntegerVector subjects = plan["subjects"];
  Preparation preparation = {
      Rcpp::as<bool>(plan["rank"]) ? normal_quantile : nullptr,
      Rcpp::as<double>(plan["unranked_below"]),
      std::nullopt,
      as_matrix(plan["mirror"]),
      among(plan["kept"], n, "rows"),
      per_row(subjects, subjects.size() > 0 ? n : 0, "units")};
  if (!Rf_isNull(plan["basis"])) {
    preparation.adjustment.emplace(per_row(plan["blocks"], n, "blocks"),
                                   as_matrix(plan["basis"], n, "the basis"));
  }
  Team team = make_team(engine, 20 * static_cast<double>(table.size()));
  Rcpp::NumericMatrix result = Rcpp::no_init(
      static_cast<int>(preparation.kept.size()), Rf_ncols(values));
  prefer_huge_pages(result.begin(), result.size() * sizeof(double));
  const std::vector<ColumnReport> reports =
      prepare_columns(table, preparation, team, result.begin());
  return Rcpp::List::create(
      Named("values") = result,
      Named("state") =
          collect<Rcpp::IntegerVector>(reports,
                                       [](const ColumnReport& report) {
                                         return static_cast<int>(report.state);
                                       }),
      Named("ranked") =
          collect<Rcpp::LogicalVector>(reports, &ColumnReport::ranked),
      Named("gaps") =
          collect<Rcpp::NumericVector>(reports, &ColumnReport::gaps),
      Named("freedom") =
          collect<Rcpp::NumericVector>(reports, &ColumnReport::freedom),
      Named("left") =
          collect<Rcpp::NumericVector>(reports, &ColumnReport::left),
      Named("support") =
          collect<Rcpp::NumericVector>(reports, &ColumnReport::support));
}
