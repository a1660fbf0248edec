#include "core/search/greedy.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "core/scan/budgets.h"
#include "core/search/candidates.h"

namespace sccatest {
namespace {

constexpr Index kRefusalsPerSweep = 64;

// The sparsities that are still to be searched, by view.
using Backlog = std::map<Index, std::vector<Index>>;

// How many searches fit in a batch.
Index searches_in_budget(const Problem& problem, const Sparsity& sparsity) {
  constexpr Index kOtherArrays = 5;
  const Index doubles =
      problem.width(kX) * (sparsity[kY] + kOtherArrays) +
      problem.width(kY) * (sparsity[kX] + kOtherArrays) +
      problem.rows() * (sparsity[kX] + sparsity[kY] + kOtherArrays);
  return budget::kGreedyBytes / (doubles * Index{sizeof(double)});
}

// Sparsities follow one search until they disagree on the next step; it then
// forks.
struct Search {
  Index view;
  std::vector<Index> sparsities;
  Fit fit;
  PerSide<Candidates> candidates;
  Index refusals = 0;
};

// A thread's searches, and the buffers that it keeps from batch to batch.
class Batch {
 public:
  Batch(const Problem& problem, const GreedyJob& job)
      : problem_(problem),
        job_(job),
        capacity_(largest_sparsity(job.sparsities)),
        room_(std::max(searches_in_budget(problem, capacity_),
                       budget::kGreedyForks)),
        probes_(problem) {}

  void run(const Index begin, const Index end, const double share) {
    std::vector<Index> all_sparsities(job_.sparsities.size());
    std::iota(all_sparsities.begin(), all_sparsities.end(), 0);
    for (Index view = begin; view < end; ++view)
      backlog_[view] = all_sparsities;
    run_backlog(share);
    while (!backlog_.empty()) run_backlog(0);
  }

 private:
  void run_backlog(const double share) {
    start(std::exchange(backlog_, {}));
    const Index rounds = capacity_[kX] + capacity_[kY] - 1;
    for (Index round = 0; round < rounds; ++round) {
      for (const Side side : kSides) update_candidates(side);
      std::swap(due_, searches_);
      while (!due_.empty()) {
        Search search = std::move(due_.back());
        due_.pop_back();
        step(std::move(search));
      }
      problem_.team.pulse(share / static_cast<double>(rounds));
    }
  }

  // Whether some sparsity of the search can take another variable of this
  // table.
  bool is_open(const Search& search, const Side side) const {
    const auto has_room = [&](const Index sparsity) {
      return search.fit.count(side) < job_.sparsities[sparsity][side];
    };
    return search.fit.count(kY) > 0 &&
           std::any_of(search.sparsities.begin(), search.sparsities.end(),
                       has_room);
  }

  // Finished searches lend their memory: fresh pages cost more than the work.
  Search blank_search() {
    if (finished_.empty()) {
      --room_;
      return {0, {}, Fit(problem_, job_.views.front(), capacity_), {}};
    }
    Search search = std::move(finished_.back());
    finished_.pop_back();
    return search;
  }

  void start(const Backlog& backlog) {
    for (const auto& [view, sparsities] : backlog) {
      Search& search = searches_.emplace_back(blank_search());
      search.view = view;
      search.sparsities = sparsities;
      search.refusals = 0;
      search.fit.restart(job_.views[view]);
      for (const Pair& pair : job_.starts[view]) search.fit.add(pair);
    }
    for (const Side side : kSides) {
      const auto has_room = [&](const Search& one) {
        return is_open(one, side);
      };
      if (std::any_of(searches_.begin(), searches_.end(), has_room))
        open_candidates(side);
    }
  }

  void open_candidates(const Side side) {
    const Index width = problem_.width(side);
    std::vector<View> views;
    for (Search& search : searches_) {
      search.candidates[side].restart(side, width, capacity_[other(side)]);
      views.push_back(search.fit.view());
    }
    measure_columns(problem_, views, side,
                    [&](const Index k, const Index first, const auto& squares) {
                      searches_[k].candidates[side].set_lengths(first, squares);
                    });
  }

  void update_candidates(const Side side) {
    probes_.restart(side, 2 * static_cast<Index>(searches_.size()));
    std::vector<Search*> open;
    for (Search& search : searches_) {
      if (!is_open(search, side)) continue;
      search.candidates[side].request(search.fit, probes_);
      open.push_back(&search);
    }
    const auto products = probes_.multiply(0, problem_.width(side));
    for (Search* const search : open) {
      search->candidates[side].absorb(search->fit, products);
    }
  }

  // The table that this sparsity takes its next variable from. Ties go to x.
  std::optional<Side> choose(const Fit& fit, const Sparsity& sparsity,
                             PerSide<Candidate> best) const {
    for (const Side side : kSides) {
      if (fit.count(side) >= sparsity[side]) best[side] = {};
    }
    const Side side = best[kY].beats(best[kX]) ? kY : kX;
    if (best[side].increment < job_.tolerance) return std::nullopt;
    return side;
  }

  void step(Search search) {
    problem_.team.pulse();
    PerSide<Candidate> best;
    for (const Side side : kSides) {
      if (is_open(search, side)) best[side] = search.candidates[side].best();
    }
    PerSide<std::vector<Index>> takers;
    for (const Index sparsity : search.sparsities) {
      if (const auto side =
              choose(search.fit, job_.sparsities[sparsity], best)) {
        takers[*side].push_back(sparsity);
      } else {
        job_.handle(search.view, sparsity, search.fit);
      }
    }
    if (takers[kX].empty() && takers[kY].empty()) {
      finished_.push_back(std::move(search));
      return;
    }
    const Side side = takers[kY].empty() ? kX : kY;
    if (side == kY && !takers[kX].empty()) {
      fork(search, takers[kX], best[kX].column);
    }
    extend(std::move(search), takers[side], side, best[side].column);
  }

  // These sparsities take a column of x. Without room, they start again later.
  void fork(const Search& search, const std::vector<Index>& sparsities,
            const Index column) {
    if (finished_.empty() && room_ <= 0) {
      std::vector<Index>& later = backlog_[search.view];
      later.insert(later.end(), sparsities.begin(), sparsities.end());
      return;
    }
    Search copy = blank_search();
    copy = search;
    extend(std::move(copy), sparsities, kX, column);
  }

  void extend(Search search, const std::vector<Index>& sparsities,
              const Side side, const Index column) {
    search.sparsities = sparsities;
    search.candidates[side].exclude(column);
    // The fit has the last word on collinearity; it costs the search no round.
    if (search.fit.add(side, column)) {
      searches_.push_back(std::move(search));
      return;
    }
    if (++search.refusals % kRefusalsPerSweep == 0) sweep(search, side);
    due_.push_back(std::move(search));
  }

  // Excludes all that the fit would refuse. One by one, each would cost a look
  // at all the others.
  void sweep(Search& search, const Side side) const {
    Fit trial = search.fit;
    for (Index column = 0; column < problem_.width(side); ++column) {
      problem_.team.pulse();
      if (trial.add(side, column)) {
        trial = search.fit;
      } else {
        search.candidates[side].exclude(column);
      }
    }
  }

  const Problem& problem_;
  const GreedyJob& job_;
  const Sparsity capacity_;
  Index room_;  // for more searches
  Probes probes_;
  Backlog backlog_;
  std::vector<Search> searches_;
  std::vector<Search> due_;  // to take this round's step
  std::vector<Search> finished_;
};

Index batch_count(const Problem& problem, const GreedyJob& job) {
  const Index forks =
      std::min<Index>(static_cast<Index>(job.sparsities.size()), 4);
  const Index size = std::clamp<Index>(
      searches_in_budget(problem, largest_sparsity(job.sparsities)) / forks, 1,
      budget::kGreedySearches);
  const auto views = static_cast<Index>(job.views.size());
  const Index threads = problem.team.size();
  return std::min(views, ceil_div(views, size * threads) * threads);
}

}  // namespace

void search_greedily(const Problem& problem, const GreedyJob& job,
                     const double share) {
  const auto views = static_cast<Index>(job.views.size());
  const Index count = batch_count(problem, job);
  std::vector<Batch> batches(std::min<Index>(problem.team.size(), count),
                             Batch(problem, job));
  // Large batches hold whole vectors of probes, so that no lane is idle.
  const Index lanes = problem.kernel.products.probes_per_vector;
  const Index grain = views / count < 4 * lanes ? 1 : lanes;
  const auto start = [&](const Index batch) {
    return batch == count ? views : views * batch / count / grain * grain;
  };
  problem.team.for_each(count, [&](const Index batch, const int worker) {
    batches[worker].run(start(batch), start(batch + 1),
                        share / static_cast<double>(count));
  });
}

Sparsity largest_sparsity(const std::vector<Sparsity>& sparsities) {
  Sparsity largest = {0, 0};
  for (const Sparsity& sparsity : sparsities) {
    for (const Side side : kSides) {
      largest[side] = std::max(largest[side], sparsity[side]);
    }
  }
  return largest;
}

double greedy_cost(const Problem& problem,
                   const std::vector<Sparsity>& sparsities) {
  const Sparsity sparsity = largest_sparsity(sparsities);
  return static_cast<double>((problem.width(kX) + problem.width(kY)) *
                             problem.rows() * (sparsity[kX] + sparsity[kY]));
}

}  // namespace sccatest
