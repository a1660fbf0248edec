// Bindings for the searches and the two estimators.
#include "bindings.h"
#include "core/inference/held_out.h"
#include "core/inference/one_step.h"

using namespace sccatest;

namespace {

Rcpp::List wrap_steps(const std::vector<Step>& steps) {
  return Rcpp::List::create(
      Named("x") = positions(steps, kX), Named("y") = positions(steps, kY),
      Named("increment") =
          collect<Rcpp::NumericVector>(steps, &Step::increment));
}

Rcpp::List wrap_estimate(const OneStepEstimate& found) {
  const auto field = [&](const auto member) {
    return collect<Rcpp::NumericVector>(found.orderings, member);
  };
  return Rcpp::List::create(
      Named("steps") = wrap_steps(found.selected.steps),
      Named("second_steps") = wrap_steps(found.selected.second_steps),
      Named("estimate") = field(&OrderingEstimate::estimate),
      Named("stderr") = field(&OrderingEstimate::standard_error),
      Named("leverage") = field(&OrderingEstimate::leverage),
      Named("smallest_sigma") = field(&OrderingEstimate::smallest_sigma),
      Named("most_selected") = field(&OrderingEstimate::most_selected),
      Named("chosen_x") =
          collect<Rcpp::IntegerVector>(found.selected.chosen[kX], to_position),
      Named("chosen_y") =
          collect<Rcpp::IntegerVector>(found.selected.chosen[kY], to_position));
}

Method as_method(const Rcpp::List& search) {
  const auto name = Rcpp::as<std::string>(search["method"]);
  return name == "greedy"    ? Method::kGreedy
         : name == "refined" ? Method::kRefined
         : name == "window"  ? Method::kWindow
                             : Method::kExhaustive;
}

SearchSettings as_search(const Rcpp::List& search, const Problem& problem) {
  // What any null correlation reaches with probability 0.05 at most.
  const auto significant = [pairs = problem.pairs()](const Index rows) {
    const double df = std::max(static_cast<double>(rows) - 2, 1.0);
    const double t = R::qt(0.025 / pairs, df, 0, 0);
    return t / std::sqrt(df + t * t);
  };
  return {as_method(search), as_sparsities(search["sx"], search["sy"]),
          Rcpp::as<double>(search["tolerance"]), significant};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_one_step(const Rcpp::List& data, const Rcpp::List& search,
                         const Rcpp::IntegerMatrix& orderings,
                         const int burn_in, const int stride, const bool root,
                         const Rcpp::List& engine) {
  // The other searches are slow even on few values.
  const double effort = as_method(search) == Method::kGreedy ? 4 : 1e3;
  const Call call(data, engine, effort * (1 + orderings.ncol()));
  const RowOrders rows(orderings, call.problem.rows());
  return collect<Rcpp::List>(
      estimate_one_step(call.problem, as_search(search, call.problem),
                        {rows.orders, burn_in, stride, root}),
      wrap_estimate);
}

// `orderings` has an order of the subjects in each column, and `fitted` the
// numbers of subjects at the checkpoints.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_held_out(const Rcpp::List& data, const Rcpp::List& search,
                         const Rcpp::IntegerVector& subjects,
                         const Rcpp::IntegerMatrix& orderings,
                         const std::vector<int>& fitted, SEXP basis,
                         const double freedom, const Rcpp::List& engine) {
  const Call call(data, engine, 20.0 * (1 + orderings.ncol()));
  const Index n = call.problem.rows();
  const Subjects units = as_subjects(subjects, n);
  const RowOrders orders(orderings, units.count());
  among(Rcpp::wrap(fitted), units.count() - 2, "fitted units");
  const HeldOut result =
      estimate_held_out(call.problem, as_search(search, call.problem),
                        {units, orders.orders, fitted,
                         as_matrix(basis, n, "the basis"), freedom});
  return Rcpp::List::create(
      Named("steps") = wrap_steps(result.selected.steps),
      Named("sample_stderr") = result.sample_standard_error,
      Named("estimate") = result.estimates,
      Named("stderr") = result.standard_errors,
      Named("chosen_x") =
          collect<Rcpp::IntegerVector>(result.selected.chosen[kX], to_position),
      Named("chosen_y") = collect<Rcpp::IntegerVector>(
          result.selected.chosen[kY], to_position));
}
