#include "core/scan/tally.h"

namespace sccatest {
namespace {

// Below every score that reaches the bin once it is scaled.
double floor_of(const Index bin, const Resamples& resamples) {
  if (bin >= kBins) return HUGE_VAL;
  return (static_cast<double>(bin) / kBins - 2 * kTieTolerance) /
         resamples.tables.inflation.scale;
}

void take_off(const std::vector<double>& counts, std::vector<double>& enough,
              Index& lowest) {
  if (enough.empty()) return;
  double reached = 0;
  for (Index bin = kBins - 1; bin >= lowest; --bin) {
    reached += counts[bin];
    enough[bin] -= reached;
  }
  while (lowest < kBins && enough[lowest] < 0) ++lowest;
}

}  // namespace

void Counts::merge(const Counts& more) {
  Array::Map(strong.data(), kBins) += Array::Map(more.strong.data(), kBins);
  Array::Map(sampled.data(), kBins) += Array::Map(more.sampled.data(), kBins);
}

double CountRule::times_sampled(const std::vector<int>& wider,
                                const std::vector<int>& narrower,
                                const Index first_resample,
                                const Index resamples) const {
  std::vector<double> by_set(thinning);
  for (Index t = first_resample; t < first_resample + resamples; ++t) {
    ++by_set[t / kSetSize % thinning];
  }
  double total = 0;
  for (auto run = narrower.begin(); run != narrower.end();) {
    const auto end = std::find_if(run, narrower.end(), [&](const int column) {
      return column / kRun != *run / kRun;
    });
    for (const int column : wider) {
      total += by_set[first_set(column, *run)] * static_cast<double>(end - run);
    }
    run = end;
  }
  return total / static_cast<double>(wider.size() * narrower.size());
}

void CountRule::allow_for(const Counts& counts) {
  take_off(counts.strong, enough_strong, strong_bin);
  take_off(counts.sampled, enough_sampled, sampled_bin);
}

void Tally::merge(const Tally& more) {
  for (Index t = 0; t < kBundleSize; ++t) best[t].keep_better(more.best[t]);
  counts.merge(more.counts);
}

void Referee::Start::count(const Index reached, std::vector<double>& counts) {
  if (reached < bin) return;
  ++counts[reached];
  ++pairs;
}

bool Referee::Start::leave_full(const std::vector<double>& counts,
                                const std::vector<double>& enough) {
  const Index before = bin;
  while (bin < static_cast<Index>(enough.size()) && pairs > enough[bin]) {
    pairs -= counts[bin++];
  }
  return bin > before;
}

Referee::Referee(const ScanJob& job)
    : job_(job), strong_{job.rule.strong_bin}, sampled_{job.rule.sampled_bin} {
  set_floors();
}

void Referee::set_floors() {
  strong_floor_ = floor_of(strong_.bin, job_.resamples);
  sampled_floor_ =
      std::min(floor_of(sampled_.bin, job_.resamples), strong_floor_);
}

// Each resample's largest goes first, since its score rules out most others.
std::bitset<kBundleSize> Referee::judge_waiting() {
  std::array<const Suspect*, kBundleSize> largest = {};
  for (const Suspect& suspect : waiting_) {
    const Suspect*& own = largest[suspect.resample];
    if (own == nullptr || suspect.size > own->size) own = &suspect;
  }
  std::bitset<kBundleSize> improved;
  for (const Suspect* const suspect : largest) {
    if (suspect != nullptr && judge(*suspect)) improved.set(suspect->resample);
  }
  job_.problem.team.pulse();
  for (const Suspect& suspect : waiting_) {
    if (largest[suspect.resample] != &suspect && judge(suspect)) {
      improved.set(suspect.resample);
    }
  }
  waiting_.clear();
  // Bins soon fill where chance explains the observed pairs, as it does many
  // with repeated samples, or with columns that all move together.
  if (strong_.leave_full(tally_.counts.strong, job_.rule.enough_strong))
    improved.set();
  if (sampled_.leave_full(tally_.counts.sampled, job_.rule.enough_sampled))
    improved.set();
  set_floors();
  return improved;
}

// Returns whether the pair is now the resample's best.
bool Referee::judge(const Suspect& suspect) {
  const auto& [pair, resample, size, error] = suspect;
  const bool sampled = samples(pair, resample);
  const double least = floor(resample, sampled);
  if (size + error < least || job_.problem.is_copy(pair)) return false;
  const Resamples& resamples = job_.resamples;
  const double score = resamples.bundle.flips()
                           ? flipped_score(suspect, least)
                           : permuted_score(suspect, least);
  if (score < least) return false;

  const Index bin = bin_of(score * resamples.tables.inflation.scale);
  strong_.count(bin, tally_.counts.strong);
  if (sampled) sampled_.count(bin, tally_.counts.sampled);
  Pair& best = tally_.best[resample];
  best.keep_better({pair, score});
  return best.columns == pair;
}

bool Referee::samples(const PerSide<Index>& pair, const int resample) const {
  const Side wider = job_.problem.wider_side();
  return job_.rule.samples(job_.rule.first_set(pair[wider], pair[other(wider)]),
                           resample);
}

double Referee::flipped_score(const Suspect& suspect, const double least) {
  const auto& [pair, resample, size, error] = suspect;
  // No two pairs of a tile share a place.
  Observed& known =
      observed_[pair[kX] % CountRule::kRun][pair[kY] % CountRule::kRun];
  if (known.pair != pair) known = {pair, {}, 0};
  if (known.divisor == 0) {
    const int* const rows = job_.resamples.views()[resample].rows[kY];
    if (job_.studentiser.falls_short(pair, rows, size + error, least,
                                     known.evidence))
      return -1;
    known.divisor = job_.studentiser.divisor(pair);
  }
  if (size + error < least * known.divisor) return -1;
  return (error > 0 ? std::abs(job_.resamples.flipped_product(resample, pair))
                    : size) /
         known.divisor;
}

double Referee::permuted_score(const Suspect& suspect,
                               const double least) const {
  const auto& [pair, resample, size, error] = suspect;
  const int* const rows = job_.resamples.views()[resample].rows[kY];
  Studentiser::Evidence evidence;
  if (job_.studentiser.falls_short(pair, rows, size + error, least, evidence))
    return -1;
  return job_.studentiser.permuted_score(pair, rows);
}

}  // namespace sccatest
