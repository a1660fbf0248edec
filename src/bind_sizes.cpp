// The sizes that the core fixes and that R needs to know.
#include <map>

#include "bindings.h"
#include "core/scan/budgets.h"
#include "core/scan/tally.h"

using namespace sccatest;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_sizes() {
  using namespace budget;
  return Rcpp::wrap(
      std::map<std::string, double>{{"bundle", kBundleSize},
                                    {"bins", kBins},
                                    {"scan_task_bytes", kScanTaskBytes},
                                    {"scan_bytes", kScanBytes},
                                    {"scan_views", kScanViews},
                                    {"kept_bytes", kKeptBytes},
                                    {"greedy_searches", kGreedySearches},
                                    {"greedy_bytes", kGreedyBytes},
                                    {"greedy_forks", kGreedyForks},
                                    {"swap_probes", kSwapProbes},
                                    {"swap_bytes", kSwapBytes},
                                    {"screened_searches", kScreenedSearches},
                                    {"screened_bytes", kScreenedBytes},
                                    {"widest_kept", kWidestKept},
                                    {"panel_width", kernels::kPanelWidth},
                                    {"window_x", kWindowTile[kX]},
                                    {"window_y", kWindowTile[kY]}});
}
