#include "core/search/pair_chain.h"

#include <algorithm>
#include <map>

namespace sccatest {
namespace {

constexpr Index kShortlisted = 200;

Index room_for_pairs(const Sparsity& sparsity) {
  return std::min(sparsity[kX], sparsity[kY]);
}

// From the best pair on, each next one is that which adds most to the trace.
std::vector<Pair> chain_pairs(const Problem& problem, View view,
                              const SearchSettings& settings,
                              const double significant,
                              const std::vector<Pair>& pairs) {
  if (pairs.size() < 2 ||
      pairs[0].score * pairs[0].score < settings.tolerance) {
    return {};
  }
  const Index most = room_for_pairs(largest_sparsity(settings.sparsities));
  view.horizon = view.size;
  Fit fit(problem, view, {most, most});
  if (!fit.add(pairs[0])) return {};
  std::vector<Pair> chain = {pairs[0]};
  for (Index k = 1; k < most; ++k) {
    const double before = fit.pillai();
    Pair best;
    for (const Pair& pair : pairs) {
      problem.team.pulse();
      if (!fit.add(kX, pair.columns[kX])) continue;
      if (fit.add(kY, pair.columns[kY])) {
        if (std::abs(fit.coherence(kX, k, k)) >= significant) {
          best.keep_better({pair.columns, fit.pillai() - before});
        }
        fit.undo();
      }
      fit.undo();
    }
    if (best.score < settings.tolerance) break;
    fit.add(best);
    chain.push_back(best);
  }
  return chain;
}

}  // namespace

Shortlist chain_shortlist(const SearchSettings& settings, const View& view) {
  if (room_for_pairs(largest_sparsity(settings.sparsities)) < 2) return {};
  return {kShortlisted, settings.significant(view.size)};
}

void search_by_pairs(const Problem& problem, const std::vector<View>& views,
                     const SearchSettings& settings, const Rankings& shortlists,
                     const FitHandler& handle) {
  std::vector<double> significant(views.size());
  for (std::size_t k = 0; k < views.size(); ++k) {
    significant[k] = settings.significant(views[k].size);
  }
  Rankings chains(views.size());
  problem.team.for_each(static_cast<Index>(views.size()), [&](Index view, int) {
    chains[view] = chain_pairs(problem, views[view], settings,
                               significant[view], shortlists[view]);
  });

  // Searches share a job where the same sparsities take the same number of
  // pairs.
  std::map<std::pair<Index, std::vector<Index>>, std::vector<Index>> jobs;
  for (Index view = 0; view < static_cast<Index>(views.size()); ++view) {
    const auto length = static_cast<Index>(chains[view].size());
    std::map<Index, std::vector<Index>> takers;
    for (Index k = 0; k < static_cast<Index>(settings.sparsities.size()); ++k) {
      const Index taken =
          std::min(room_for_pairs(settings.sparsities[k]), length);
      if (taken >= 2) takers[taken].push_back(k);
    }
    for (const auto& key : takers) jobs[key].push_back(view);
  }
  for (const auto& job : jobs) {
    const std::vector<Index>& positions = job.first.second;
    const std::vector<Index>& members = job.second;
    std::vector<Sparsity> sparsities(positions.size());
    for (std::size_t k = 0; k < sparsities.size(); ++k) {
      sparsities[k] = settings.sparsities[positions[k]];
    }
    std::vector<View> some_views;
    Rankings starts;
    for (const Index view : members) {
      some_views.push_back(views[view]);
      starts.emplace_back(chains[view].begin(),
                          chains[view].begin() + job.first.first);
    }
    search_greedily(
        problem,
        {some_views, sparsities, settings.tolerance, starts,
         [&](const Index view, const Index sparsity, const Fit& fit) {
           handle(members[view], positions[sparsity], fit);
         }},
        0);
  }
}

}  // namespace sccatest
