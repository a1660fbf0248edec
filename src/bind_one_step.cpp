// Bindings for the searches and the one-step estimator.
#include "bindings.h"
#include "core/inference/one_step.h"

using namespace sccatest;

namespace {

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
