// Bindings for the test and the pairs of scca(), and for their replication.
#include <numeric>

#include "bindings.h"
#include "core/inference/replication.h"
#include "core/inference/resampling.h"
#include "core/scan/census.h"

using namespace sccatest;

namespace {

Bundle as_bundle(const Rcpp::List& drawn, const Index rows) {
  using Integers = std::vector<int>;
  Bundle bundle = {{per_row(drawn["rows_x"], rows, "resampled rows"),
                    per_row(drawn["rows_y"], rows, "resampled rows")},
                   Rcpp::as<Integers>(drawn["labels"]),
                   Rcpp::as<Integers>(drawn["chunks"]),
                   Rcpp::as<Integers>(drawn["signs"]),
                   Rcpp::as<bool>(drawn["observed"]) ? 1 : 0};
  check_length(bundle.labels.size(), rows, "labels");
  check_length(std::accumulate(bundle.chunks.begin(), bundle.chunks.end(),
                               bundle.signs.size()),
               rows, "signs or rows in chunks");
  return bundle;
}

// `scoring` is as from pair_scoring().
Studentiser as_studentiser(const Problem& problem, const Rcpp::List& scoring) {
  return {problem, as_subjects(scoring["subjects"], problem.rows()),
          Rcpp::as<double>(scoring["df"]), Rcpp::as<double>(scoring["weight"])};
}

Inflation as_inflation(const Rcpp::List& kind, const Subjects& subjects) {
  const Rcpp::NumericVector weights = kind["weights"];
  if (weights.size() > 0)
    check_length(weights.size(), subjects.entries(), "weights");
  return {subjects, Vector::Map(weights.begin(), weights.size()),
          Rcpp::as<double>(kind["scale"])};
}

std::vector<PerSide<Index>> as_pairs(const Problem& problem,
                                     const Rcpp::List& pairs) {
  const std::vector<int> x = among(pairs["x"], problem.width(kX), "columns");
  const std::vector<int> y = among(pairs["y"], problem.width(kY), "columns");
  check_length(y.size(), static_cast<Index>(x.size()), "columns of y");
  std::vector<PerSide<Index>> result(x.size());
  for (std::size_t k = 0; k < x.size(); ++k) result[k] = {x[k], y[k]};
  return result;
}

std::vector<DirectedPair> as_directed(const Problem& problem,
                                      const Rcpp::List& pairs) {
  const std::vector<PerSide<Index>> columns = as_pairs(problem, pairs);
  const auto directions = Rcpp::as<std::vector<double>>(pairs["direction"]);
  check_length(directions.size(), static_cast<Index>(columns.size()),
               "directions");
  std::vector<DirectedPair> result(columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k)
    result[k] = {columns[k], directions[k]};
  return result;
}

// Of columns that are centred, and of unit length.
double correlation_of(const Problem& problem, const PerSide<Index>& pair) {
  const auto column = [&](const Side side) {
    return Vector::Map(problem.tables[side].column(pair[side]).values,
                       problem.rows());
  };
  return std::clamp(column(kX).dot(column(kY)), -1.0, 1.0);
}

// `grams` has one for each of the `tables`.
DenseSettings as_dense(const Rcpp::List& tables, const Rcpp::List& grams,
                       const Subjects& units, const bool by_grams) {
  const Rcpp::List x = grams["x"];
  const Rcpp::List y = grams["y"];
  return {{as_gram(tables["x"], x, units), as_gram(tables["y"], y, units)},
          {as_matrix(x["basis"], units.rows(), "the basis"),
           as_matrix(y["basis"], units.rows(), "the basis")},
          by_grams};
}

// `counting` is as from plan_counting().
CountRule as_rule(const Rcpp::List& counting) {
  CountRule rule = {Rcpp::as<int>(counting["strong_bin"]),
                    Rcpp::as<int>(counting["sampled_bin"]),
                    Rcpp::as<int>(counting["thinning"])};
  if (counting.containsElementNamed("enough")) {
    const auto enough = as_matrix(counting["enough"], kBins, "bins");
    check_length(enough.cols(), 2, "kinds of count");
    rule.enough_strong.assign(enough.data(), enough.data() + kBins);
    rule.enough_sampled.assign(enough.data() + kBins,
                               enough.data() + 2 * kBins);
  }
  return rule;
}

// The statistics of one kind's bundles end to end, and their counts summed. A
// bin that is full for one kind is so for all, which raises `shared`.
Rcpp::List run_bundles(Resampler& resampler, const Rcpp::List& bundles,
                       const Index rows, CountRule& shared,
                       const double share) {
  std::vector<double> traces;
  std::vector<double> dense;
  Counts counts;
  CountRule rule = shared;
  for (const Rcpp::List bundle : bundles) {
    // The bundles that count pairs are numbered from 1, and another has 0.
    const int counted = bundle["counted"];
    rule.earlier_sets = (counted - 1) * CountRule::kSets;
    const BundleStatistics found = resampler.run(
        as_bundle(bundle, rows), counted > 0 ? rule : CountRule(), share);
    rule.allow_for(found.counts);
    shared.sampled_bin = rule.sampled_bin;
    traces.insert(traces.end(), found.traces.data(),
                  found.traces.data() + found.traces.size());
    dense.insert(dense.end(), found.dense.data(),
                 found.dense.data() + found.dense.size());
    counts.merge(found.counts);
  }
  return Rcpp::List::create(
      Named("traces") = traces, Named("dense") = dense,
      Named("observed_dense") = resampler.observed_dense(),
      Named("strong") = counts.strong, Named("sampled") = counts.sampled);
}

Rcpp::List wrap_pairs(const Call& call, const std::vector<Pair>& pairs) {
  return Rcpp::List::create(
      Named("x") = positions(pairs, kX), Named("y") = positions(pairs, kY),
      Named("correlation") = collect<Rcpp::NumericVector>(
          pairs,
          [&](const Pair& pair) {
            return correlation_of(call.problem, pair.columns);
          }),
      Named("score") = collect<Rcpp::NumericVector>(pairs, &Pair::score),
      Named("bin") = collect<Rcpp::IntegerVector>(
          pairs, [](const Pair& pair) { return bin_of(pair.score); }));
}

// The columns that are no copies of earlier ones.
std::vector<int> originals(const Table& table) {
  std::vector<int> positions;
  for (Index c = 0; c < table.width(); ++c) {
    if (!table.is_copy(c)) positions.push_back(to_position(c));
  }
  return positions;
}

}  // namespace

// `job` is that of resample(), and `kinds` has those of its kinds that
// have `bundles` here. The result has an element for each kind.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_resample(const Rcpp::List& job, const Rcpp::List& kinds,
                         const Rcpp::List& engine) {
  const Call call(job["data"], engine, 1000);
  const Problem& problem = call.problem;
  const Index n = problem.rows();
  const Subjects units = as_subjects(job["units"], n);
  const Studentiser studentiser = as_studentiser(problem, job["scoring"]);
  double all_bundles = 0;
  for (const Rcpp::List kind : kinds) all_bundles += Rf_length(kind["bundles"]);
  const Rcpp::IntegerVector sizes = job["sizes"];
  const ScreenedSteps steps(problem, {sizes[0], sizes[1]},
                            static_cast<Index>(all_bundles) * kBundleSize);
  const Rcpp::List tables = job[Rf_isNull(job["plain"]) ? "data" : "plain"];
  std::vector<DenseSettings> dense;
  for (const Rcpp::List grams : Rcpp::List(job["dense"])) {
    dense.push_back(as_dense(tables, grams, units, job["grams"]));
  }
  if (dense.empty()) misfit_argument("no dense statistic");
  Resampler resampler(problem, studentiser, steps, std::move(dense));

  CountRule rule = as_rule(job["counting"]);
  return collect<Rcpp::List>(kinds, [&](const Rcpp::List& kind) {
    const Subjects subjects = as_subjects(kind["subjects"], n);
    const Inflation inflation = as_inflation(kind, subjects);
    resampler.start_kind(inflation);
    return run_bundles(resampler, kind["bundles"], n, rule, 1 / all_bundles);
  });
}

// The dense statistic as observed, from the n x n side.
// [[Rcpp::export(rng = false)]]
double core_dense(const Rcpp::List& data, const Rcpp::List& grams,
                  const Rcpp::IntegerVector& units, const Rcpp::List& engine) {
  const Subjects subjects = as_subjects(units, units.size());
  Team team = make_team(engine, 100 * value_count(data["x"]));
  return Dense({chosen_kernel(engine), team}, subjects,
               as_dense(data, grams, subjects, true))
      .observed();
}

// In how many of the `resamples` that count pairs each one is sampled, on
// average. `wider` and `narrower` are the columns of the two tables.
// [[Rcpp::export(rng = false)]]
double core_times_sampled(const Rcpp::List& counting,
                          const Rcpp::IntegerVector& wider,
                          const Rcpp::IntegerVector& narrower,
                          const int resamples) {
  // A lone bundle lacks its resample 0, which is the data.
  return as_rule(counting).times_sampled(from_zero(wider), from_zero(narrower),
                                         resamples < kBundleSize ? 1 : 0,
                                         resamples);
}

// The bin of each score, counted from 0.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector core_bins(const Rcpp::NumericVector& scores) {
  return collect<Rcpp::IntegerVector>(scores, bin_of);
}

// `best` is a pair as core_census() lists it.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_sparse_path(const Rcpp::List& data,
                                     const Rcpp::List& best,
                                     const Rcpp::IntegerVector& sizes,
                                     const Rcpp::List& engine) {
  const Call call(data, engine, 4);
  const Pair pair = {as_pairs(call.problem, best).at(0),
                     Rcpp::as<double>(best["score"])};
  const Vector traces = sparse_path(call.problem, pair, {sizes[0], sizes[1]});
  return {traces.data(), traces.data() + traces.size()};
}

// The tables' columns must be centred, and of unit length.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_census(const Rcpp::List& data, const Rcpp::List& scoring,
                       const int least_bin, const int fewest, const int most,
                       const Rcpp::List& engine) {
  const Call call(data, engine, 20);
  const Census census =
      take_census(call.problem, as_studentiser(call.problem, scoring),
                  {least_bin, fewest, most});
  const auto per_side = [](const auto& wrap) {
    return Rcpp::List::create(Named("x") = wrap(kX), Named("y") = wrap(kY));
  };
  return Rcpp::List::create(
      Named("correlations") = census.correlations,
      Named("scores") = census.scores, Named("copies") = census.copies,
      Named("originals") = per_side([&](const Side side) {
        return originals(call.problem.tables[side]);
      }),
      Named("strongest") = wrap_pairs(call, census.strongest),
      Named("best") = per_side(
          [&](const Side side) { return wrap_pairs(call, census.best[side]); }),
      Named("partners") =
          per_side([&](const Side side) { return census.partners[side]; }));
}

// `pairs` is as score_pairs() takes it.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_directed_scores(const Rcpp::List& data,
                                const Rcpp::List& scoring,
                                const Rcpp::List& pairs,
                                const Rcpp::List& engine) {
  const Call call(data, engine, 1);
  const Studentiser studentiser = as_studentiser(call.problem, scoring);
  std::vector<double> correlations;
  std::vector<double> scores;
  for (const DirectedPair& pair : as_directed(call.problem, pairs)) {
    call.problem.team.pulse();
    correlations.push_back(correlation_of(call.problem, pair.columns));
    scores.push_back(pair.direction * correlations.back() /
                     studentiser.divisor(pair.columns));
  }
  return Rcpp::List::create(Named("correlation") = correlations,
                            Named("score") = scores);
}

// `job` is that of directed_p_values(), with one `kind` of resampling.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_directed_counts(const Rcpp::List& job,
                                         const Rcpp::List& engine) {
  const Call call(job["data"], engine, 1000);
  const Studentiser studentiser = as_studentiser(call.problem, job["scoring"]);
  const std::vector<DirectedPair> pairs =
      as_directed(call.problem, job["pairs"]);
  const auto thresholds = Rcpp::as<std::vector<double>>(job["thresholds"]);
  const Rcpp::List kind = job["kind"];
  const Rcpp::List bundles = kind["bundles"];
  const Subjects subjects = as_subjects(kind["subjects"], call.problem.rows());
  const Inflation inflation = as_inflation(kind, subjects);
  const InflatedTables tables(call.problem, inflation);
  Rcpp::NumericVector total(thresholds.size());
  for (const Rcpp::List drawn : bundles) {
    const Bundle bundle = as_bundle(drawn, call.problem.rows());
    const std::vector<double> counts = count_directed_scores(
        call.problem, studentiser, Resamples(tables, bundle), pairs, thresholds,
        1 / static_cast<double>(bundles.size()));
    for (R_xlen_t k = 0; k < total.size(); ++k) total[k] += counts[k];
  }
  return total;
}
