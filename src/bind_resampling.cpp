// Bindings for the test and the pairs of scca().
#include "bindings.h"
#include "core/inference/resampling.h"
#include "core/scan/census.h"

using namespace sccatest;

namespace {

Bundle as_bundle(const Rcpp::List& bundle) {
  using Integers = std::vector<int>;
  return {{from_zero(bundle["rows_x"]), from_zero(bundle["rows_y"])},
          Rcpp::as<Integers>(bundle["labels"]),
          Rcpp::as<Integers>(bundle["chunks"]),
          Rcpp::as<Integers>(bundle["signs"]),
          Rcpp::as<bool>(bundle["observed"]) ? 1 : 0};
}

Rcpp::List wrap_pairs(const Call& call, const std::vector<Pair>& pairs) {
  return Rcpp::List::create(
      Named("x") = positions(pairs, kX), Named("y") = positions(pairs, kY),
      Named("correlation") = collect<Rcpp::NumericVector>(
          pairs,
          [&](const Pair& pair) {
            const auto column = [&](const Side side) {
              return Vector::Map(
                  call.problem.tables[side].column(pair.columns[side]).values,
                  call.problem.rows());
            };
            return std::clamp(column(kX).dot(column(kY)), -1.0, 1.0);
          }),
      Named("bin") = collect<Rcpp::IntegerVector>(
          pairs, [](const Pair& pair) { return bin_of(pair.score); }));
}

}  // namespace

// `job` is that of resample(), and `kinds` has those of its kinds that
// have `bundles` here. The result has an element for each kind.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_resample(const Rcpp::List& job, const Rcpp::List& kinds,
                         const Rcpp::List& engine) {
  const Call call(job["data"], engine, 1000);
  const Problem& problem = call.problem;
  const Rcpp::IntegerVector sizes = job["sizes"];
  const Rcpp::List stand_ins = job["stand_ins"];
  const CountRule counting = {Rcpp::as<int>(job["least_bin"]),
                              Rcpp::as<int>(job["thinning"])};
  DenseSettings dense = {as_matrix(job["basis"]),
                         {as_matrix(stand_ins[0]), as_matrix(stand_ins[1])},
                         std::nullopt};
  if (Rcpp::as<bool>(job["grams"])) {
    dense.grams = {gram_matrix(problem, kX), gram_matrix(problem, kY)};
  }
  double all_bundles = 0;
  for (const Rcpp::List kind : kinds) all_bundles += Rf_length(kind["bundles"]);

  return collect<Rcpp::List>(kinds, [&](const Rcpp::List& kind) {
    const Subjects subjects(from_zero(kind["subjects"]));
    const Rcpp::NumericVector weights = kind["weights"];
    const Inflation inflation = {subjects,
                                 Vector::Map(weights.begin(), weights.size()),
                                 Rcpp::as<double>(kind["scale"])};
    const Resampler resampler(problem, inflation, dense);
    const auto run = [&](const Rcpp::List& bundle) {
      const BundleStatistics found = resampler.run(
          as_bundle(bundle), {sizes[0], sizes[1]},
          Rcpp::as<bool>(bundle["counted"]) ? counting : CountRule(),
          1 / all_bundles);
      const auto resamples = static_cast<int>(found.dense.size());
      return Rcpp::List::create(
          Named("traces") =
              Rcpp::NumericMatrix(static_cast<int>(found.traces.rows()),
                                  resamples, found.traces.data()),
          Named("dense") = Rcpp::NumericVector(found.dense.data(),
                                               found.dense.data() + resamples),
          Named("observed_dense") = resampler.observed_dense(),
          Named("counts") = found.counts);
    };
    return collect<Rcpp::List>(Rcpp::List(kind["bundles"]), run);
  });
}

// The tables' columns must be centred, and of unit length.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_census(const Rcpp::List& data, const int least_bin,
                       const int fewest, const int most,
                       const Rcpp::List& engine) {
  const Call call(data, engine, 20);
  const Census census = take_census(call.problem, {least_bin, fewest, most});
  const auto per_side = [](const auto& wrap) {
    return Rcpp::List::create(Named("x") = wrap(kX), Named("y") = wrap(kY));
  };
  return Rcpp::List::create(
      Named("counts") = census.counts,
      Named("strongest") = wrap_pairs(call, census.strongest),
      Named("best") = per_side(
          [&](const Side side) { return wrap_pairs(call, census.best[side]); }),
      Named("partners") =
          per_side([&](const Side side) { return census.partners[side]; }));
}
