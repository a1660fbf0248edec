#include "core/search/second_search.h"

#include <algorithm>

namespace sccatest {
namespace {

Index room_for_pairs(const Level& level) {
  return std::min(level[kX], level[kY]);
}

// Each next pair is the one that adds most to the trace.
std::vector<Pair> chain_pairs(const Problem& problem, const View& view,
                              const SearchSettings& settings,
                              const std::vector<Pair>& pairs) {
  const Index most = room_for_pairs(largest_level(settings.levels));
  Fit fit(problem, view, {most, most});
  Fit trial = fit;
  std::vector<Pair> chain;
  for (Index k = 0; k < most; ++k) {
    Pair best;
    for (const Pair& pair : pairs) {
      problem.team.pulse();
      trial = fit;
      if (!trial.add(pair) ||
          std::abs(trial.coherence(kX, k, k)) < settings.significant) {
        continue;
      }
      const Pair rival = {pair.columns, trial.pillai() - fit.pillai()};
      if (rival.beats(best)) best = rival;
    }
    if (best.score < settings.tolerance) break;
    fit.add(best);
    chain.push_back(best);
  }
  return chain;
}

}  // namespace

std::vector<std::vector<Step>> search_by_pairs(const Problem& problem,
                                               const View& view,
                                               const SearchSettings& settings,
                                               const std::vector<Pair>& pairs) {
  std::vector<std::vector<Step>> steps(settings.levels.size());
  if (pairs.size() < 2) return steps;
  const std::vector<Pair> chain = chain_pairs(problem, view, settings, pairs);
  const auto length = static_cast<Index>(chain.size());

  // The levels that have room for the same pairs share a search.
  for (Index taken = 2; taken <= length; ++taken) {
    std::vector<Level> levels;
    std::vector<std::size_t> positions;
    for (std::size_t k = 0; k < settings.levels.size(); ++k) {
      if (std::min(room_for_pairs(settings.levels[k]), length) == taken) {
        levels.push_back(settings.levels[k]);
        positions.push_back(k);
      }
    }
    if (levels.empty()) continue;
    search_greedily(problem,
                    {{view},
                     levels,
                     settings.tolerance,
                     {{chain.begin(), chain.begin() + taken}},
                     [&](Index /*view*/, const Index level, const Fit& fit) {
                       steps[positions[level]] = fit.steps();
                     }},
                    0);
  }
  return steps;
}

}  // namespace sccatest
