#include "core/search/screened_steps.h"

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "core/data/subjects.h"
#include "core/scan/budgets.h"
#include "core/search/candidates.h"
#include "core/search/greedy.h"

namespace sccatest {
namespace {

using kernels::kPanelWidth;
using Floats = Eigen::ArrayXf;

// With this share of a column's variance left, its increment has 12 digits.
constexpr double kLeastResidual = 1e-3;
// Trying a column exactly costs about what search_greedily() spends on so many.
constexpr Index kColumnsPerTrial = 32;
constexpr Index kAlwaysTried = 16;

// A column, tried exactly.
struct Trial {
  Side side;
  Candidate candidate;
  double residual;
  Vector coordinates;  // a, and then c
};

// The selected columns of one view.
class Chosen {
 public:
  explicit Chosen(const Sparsity& capacity)
      : whitening_{Matrix(capacity[kX], capacity[kX]),
                   Matrix(capacity[kY], capacity[kY])},
        coherence_(capacity[kX], capacity[kY]) {}

  void restart() {
    for (const Side side : kSides) columns_[side].clear();
  }
  const std::vector<Index>& columns(const Side side) const {
    return columns_[side];
  }
  Index count(const Side side) const {
    return static_cast<Index>(columns_[side].size());
  }
  Index count() const { return count(kX) + count(kY); }

  // An entry of the header's map, at or below its diagonal.
  double map(const Side side, const Index row, const Index k) const {
    const Index own = count(side);
    if (row < own) return whitening_[side](row, k);
    if (k >= own) return whitening_[other(side)](row - own, k - own);
    double entry = 0;
    for (Index j = k; j < own; ++j) {
      entry -= whitening_[side](j, k) * (side == kX ? coherence_(j, row - own)
                                                    : coherence_(row - own, j));
    }
    return entry;
  }

  Trial trial(const Side side, const Index column, Vector values) const {
    for (Index row = count() - 1; row >= 0; --row) {
      double sum = 0;
      for (Index k = 0; k <= row; ++k) sum += map(side, row, k) * values[k];
      values[row] = sum;
    }
    const double residual = 1 - values.head(count(side)).squaredNorm();
    const double increment =
        values.tail(count(other(side))).squaredNorm() / residual;
    return {side,
            {column, increment, increment * kResidualRounding / residual},
            residual,
            std::move(values)};
  }

  void add(const Trial& trial) {
    const Index own = count(trial.side);
    const double scale = 1 / std::sqrt(trial.residual);
    Matrix& whitening = whitening_[trial.side];
    for (Index k = 0; k < own; ++k) {
      whitening(own, k) =
          -scale * trial.coordinates.segment(k, own - k)
                       .dot(whitening.col(k).segment(k, own - k));
    }
    whitening(own, own) = scale;
    for (Index t = 0; t < count(other(trial.side)); ++t) {
      (trial.side == kX ? coherence_(own, t) : coherence_(t, own)) =
          scale * trial.coordinates[own + t];
    }
    columns_[trial.side].push_back(trial.candidate.column);
  }

 private:
  PerSide<std::vector<Index>> columns_;
  PerSide<Matrix> whitening_;  // from selected columns to the basis, in rows
  Matrix coherence_;
};

// What one search knows of one table's columns. Its slots hold their products
// with their own table's selection, then with the other's, and their bounds.
struct Screening {
  Array errors;  // of each slot's products
  Floats peaks;  // the highest bound in each panel
  std::vector<float> map;
  std::vector<int> places;
};

struct ScreenedSearch {
  Index view;
  Index place;  // of its slots in each panel
  Chosen selection;
  PerSide<Screening> screenings;
};

struct Job {
  const Problem& problem;
  const PerSide<RoundedTable>& tables;
  const KeptProducts* kept;  // or null
  const std::vector<View>& views;
  const Pair* starts;
  Sparsity sparsity;
  Matrix& increments;  // whose first row is NaN for the views that are left

  Index slots() const { return sparsity[kX] + sparsity[kY] + 1; }
};

// A thread's searches, and the buffers that it keeps from batch to batch.
class ScreenedBatch {
 public:
  ScreenedBatch(const Job& job, const Index size)
      : job_(job),
        panel_size_(size * job.slots() * kPanelWidth),
        facing_(job.problem.rows()) {
    for (const Side side : kSides) {
      if (job.sparsity[side] == 1) continue;
      panels_[side].resize(job.tables[side].panels() * panel_size_);
      words_[side].resize(2 * size * job.tables[side].words());
    }
    for (Index k = 0; k < size; ++k) {
      ScreenedSearch& search = searches_.emplace_back(ScreenedSearch{
          0, k * job.slots() * kPanelWidth, Chosen(job.sparsity), {}});
      for (const Side side : kSides) {
        search.screenings[side].errors.resize(job.slots());
        search.screenings[side].peaks.resize(job.tables[side].panels());
      }
    }
  }

  void run(const Index begin, const Index end, const double share) {
    std::vector<ScreenedSearch*> running;
    for (Index view = begin; view < end; ++view) {
      running.push_back(&searches_[view - begin]);
      start(*running.back(), view);
    }
    const Index rounds = job_.increments.rows() - 1;
    for (Index round = 0; round < rounds; ++round) {
      for (const Side side : kSides) screen(side, running);
      std::vector<ScreenedSearch*> next;
      for (ScreenedSearch* const search : running) {
        if (step(*search)) next.push_back(search);
      }
      running = std::move(next);
      job_.problem.team.pulse(share / static_cast<double>(rounds));
    }
  }

 private:
  Eigen::Map<const Vector> values(const Side side, const Index column) const {
    return {job_.problem.tables[side].column(column).values, facing_.size()};
  }

  bool is_open(const ScreenedSearch& search, const Side side) const {
    return std::max<Index>(search.selection.count(side), 1) <
           job_.sparsity[side];
  }

  float* slots(const ScreenedSearch& search, const Side side,
               const Index panel) {
    return &panels_[side][panel * panel_size_ + search.place];
  }

  Eigen::Map<Floats> bounds(const ScreenedSearch& search, const Side side,
                            const Index panel) {
    return {slots(search, side, panel) + (job_.slots() - 1) * kPanelWidth,
            job_.tables[side].panel_width(panel)};
  }

  // A column as the other table's rows meet it. The last one is kept.
  const Vector& facing(const Index view, const Side side, const Index column) {
    const std::array<Index, 3> wanted = {view, side, column};
    if (std::exchange(faced_, wanted) == wanted) return facing_;
    const auto source = values(side, column);
    const auto& [rows, size, horizon, flip] = job_.views[view];
    if (flip != nullptr) {
      flip->subjects->multiply(*flip->weights, source, flip->signs, facing_);
      return facing_;
    }
    for (Index i = 0; i < size; ++i) {
      facing_[rows[other(side)][i]] = source[rows[side][i]];
    }
    return facing_;
  }

  Trial try_column(const ScreenedSearch& search, const Side side,
                   const Index column) {
    job_.problem.team.pulse();
    const Chosen& selection = search.selection;
    Vector products(selection.count());
    Index k = 0;
    for (const Index own : selection.columns(side)) {
      products[k++] = values(side, own).dot(values(side, column));
    }
    for (const Index theirs : selection.columns(other(side))) {
      products[k++] =
          values(other(side), theirs).dot(facing(search.view, side, column));
    }
    return selection.trial(side, column, std::move(products));
  }

  void request(ScreenedSearch& search, const Side side, const Index slot,
               const Eigen::Ref<const Vector>& probe) {
    const RoundedTable& table = job_.tables[side];
    std::int32_t* const words =
        &words_[side][probes_[side].size() * table.words()];
    const RoundedVector rounded = round_into(probe, words);
    search.screenings[side].errors[slot] = table.error(rounded, job_.slots());
    probes_[side].push_back({words, static_cast<float>(rounded.tick),
                             search.place + slot * kPanelWidth});
  }

  void request_own(ScreenedSearch& search, const Side side, const Index slot,
                   const Index column) {
    const RoundedTable& table = job_.tables[side];
    if (!table.keeps_own_products()) {
      return request(search, side, slot, values(side, column));
    }
    search.screenings[side].errors[slot] =
        table.error(table.coarsest(), job_.slots());
    for (Index panel = 0; panel < table.panels(); ++panel) {
      std::copy_n(table.own_products(panel, column), kPanelWidth,
                  slots(search, side, panel) + slot * kPanelWidth);
    }
  }

  // `column` is of the other table.
  void request_cross(ScreenedSearch& search, const Side side, const Index slot,
                     const Index column) {
    if (job_.kept == nullptr) {
      return request(search, side, slot,
                     facing(search.view, other(side), column));
    }
    const RoundedTable& table = job_.tables[side];
    const Index resample = kBundleSize - job_.increments.cols() + search.view;
    search.screenings[side].errors[slot] =
        table.error({0, job_.kept->largest()}, job_.slots());
    for (Index panel = 0; panel < table.panels(); ++panel) {
      float* const out = slots(search, side, panel) + slot * kPanelWidth;
      std::fill_n(out, kPanelWidth, 0.0F);
      job_.kept->copy(resample, side, panel * kPanelWidth,
                      table.panel_width(panel), column, out);
    }
  }

  void accept(ScreenedSearch& search, const Trial& trial) {
    const Side side = trial.side;
    const Index column = trial.candidate.column;
    const Index position = search.selection.count(side);
    search.selection.add(trial);
    job_.increments(std::max<Index>(search.selection.count() - 2, 0),
                    search.view) = trial.candidate.increment;
    if (is_open(search, side)) request_own(search, side, position, column);
    if (is_open(search, other(side))) {
      request_cross(search, other(side), job_.sparsity[other(side)] + position,
                    column);
    }
  }

  void start(ScreenedSearch& search, const Index view) {
    search.view = view;
    search.selection.restart();
    for (const Side side : kSides) {
      accept(search, try_column(search, side, job_.starts[view].columns[side]));
    }
  }

  // Lays out the map as BoundTask describes it.
  void set_map(ScreenedSearch& search, const Side side) const {
    const Chosen& selection = search.selection;
    Screening& screening = search.screenings[side];
    screening.map.clear();
    screening.places.clear();
    const auto slot = [&](const Index k) {
      const Index own = selection.count(side);
      return k < own ? k : job_.sparsity[side] + k - own;
    };
    for (Index row = 0; row < selection.count(); ++row) {
      double error = 0;
      for (Index k = 0; k <= row; ++k) {
        const double entry = selection.map(side, row, k);
        screening.map.push_back(static_cast<float>(entry));
        error += std::abs(entry) * screening.errors[slot(k)];
      }
      screening.map.push_back(static_cast<float>(error));
      screening.places.push_back(static_cast<int>(slot(row) * kPanelWidth));
    }
  }

  // Takes the products that are requested, and bounds every column's increment.
  void screen(const Side side, const std::vector<ScreenedSearch*>& running) {
    std::vector<ScreenedSearch*> open;
    for (ScreenedSearch* const search : running) {
      if (!is_open(*search, side)) continue;
      set_map(*search, side);
      open.push_back(search);
    }
    const RoundedTable& table = job_.tables[side];
    for (Index panel = 0; panel < table.panels() && !open.empty(); ++panel) {
      job_.problem.team.pulse();
      table.multiply(panel, probes_[side], &panels_[side][panel * panel_size_]);
      for (ScreenedSearch* const search : open) {
        Screening& screening = search->screenings[side];
        screening.peaks[panel] = job_.problem.kernel.steps.bound(
            {slots(*search, side, panel), screening.places.data(),
             static_cast<int>(search->selection.count(side)),
             static_cast<int>(search->selection.count()), screening.map.data(),
             table.panel_width(panel), bounds(*search, side, panel).data()});
      }
    }
    probes_[side].clear();
    for (ScreenedSearch* const search : open) {
      for (const Index column : search->selection.columns(side)) {
        exclude(*search, side, column);
      }
    }
  }

  void exclude(ScreenedSearch& search, const Side side, const Index column) {
    const Index panel = column / kPanelWidth;
    auto some = bounds(search, side, panel);
    some[column % kPanelWidth] = -1;
    search.screenings[side].peaks[panel] = some.maxCoeff();
  }

  // Removes and returns the column with the highest bound, if that reaches
  // `least`. A peak may still be that of the padding after the last column.
  std::pair<Side, Index> next_hopeful(ScreenedSearch& search,
                                      const double least) {
    while (true) {
      PerSide<float> peaks = {-1, -1};
      for (const Side side : kSides) {
        if (!is_open(search, side)) continue;
        peaks[side] = search.screenings[side].peaks.maxCoeff();
      }
      const Side side = peaks[kY] > peaks[kX] ? kY : kX;
      if (peaks[side] < least) return {side, kNoColumn};
      Floats& of_panels = search.screenings[side].peaks;
      const Index panel = position_of(of_panels, peaks[side]);
      const auto some = bounds(search, side, panel);
      const Index place = position_of(some, peaks[side]);
      if (place == some.size()) {
        of_panels[panel] = some.maxCoeff();
        continue;
      }
      const Index column = panel * kPanelWidth + place;
      exclude(search, side, column);
      if (!job_.problem.tables[side].is_copy(column)) return {side, column};
    }
  }

  static Index position_of(const Eigen::Ref<const Floats>& values,
                           const float value) {
    return std::find(values.data(), values.data() + values.size(), value) -
           values.data();
  }

  // Returns whether the search has taken a step.
  bool step(ScreenedSearch& search) {
    const auto most = static_cast<std::size_t>(
        kAlwaysTried +
        (job_.problem.width(kX) + job_.problem.width(kY)) / kColumnsPerTrial);
    trials_.clear();
    Candidate top;
    while (true) {
      const auto [side, column] = next_hopeful(
          search, std::max(top.increment - 2 * kTieTolerance, 0.0));
      if (column == kNoColumn) break;
      const Trial& trial =
          trials_.emplace_back(try_column(search, side, column));
      if (trial.residual < kLeastResidual || trials_.size() > most) {
        job_.increments(0, search.view) = NAN;
        return false;
      }
      if (trial.candidate.increment > top.increment) top = trial.candidate;
    }
    // Ties go to x, and then to the lowest column.
    const auto rank = [&](const Trial& trial) {
      return std::tuple(top.beats(trial.candidate), trial.side,
                        trial.candidate.column);
    };
    const auto best = std::min_element(
        trials_.begin(), trials_.end(),
        [&](const Trial& a, const Trial& b) { return rank(a) < rank(b); });
    if (best == trials_.end()) return false;
    accept(search, *best);
    return true;
  }

  const Job& job_;
  Index panel_size_;
  std::vector<ScreenedSearch> searches_;
  PerSide<AlignedVector<float>> panels_;  // [panel][search][slot][column]
  PerSide<AlignedVector<std::int32_t>> words_;
  PerSide<std::vector<kernels::RoundedProbe>> probes_;
  std::vector<Trial> trials_;
  Vector facing_;
  std::array<Index, 3> faced_ = {-1, 0, 0};
};

void search_the_rest(const Job& job) {
  std::vector<Index> left;
  std::vector<View> views;
  std::vector<Pair> starts;
  for (Index view = 0; view < job.increments.cols(); ++view) {
    if (!std::isnan(job.increments(0, view))) continue;
    left.push_back(view);
    views.push_back(job.views[view]);
    starts.push_back(job.starts[view]);
  }
  if (left.empty()) return;
  const Matrix found =
      greedy_increments(job.problem, views, starts.data(), job.sparsity);
  for (Index k = 0; k < found.cols(); ++k) {
    job.increments.col(left[k]) = found.col(k);
  }
}

}  // namespace

Matrix greedy_increments(const Problem& problem, const std::vector<View>& views,
                         const Pair* const starts, const Sparsity& sparsity) {
  Rankings lists(views.size());
  for (std::size_t k = 0; k < views.size(); ++k) lists[k] = {starts[k]};
  Matrix increments = Matrix::Zero(sparsity[kX] + sparsity[kY] - 1,
                                   static_cast<Index>(views.size()));
  const auto record = [&](const Index view, Index /*sparsity*/,
                          const Fit& fit) {
    Index k = 0;
    for (const Step& step : fit.steps()) increments(k++, view) = step.increment;
  };
  search_greedily(problem, {views, {sparsity}, 0, lists, record}, 0);
  return increments;
}

ScreenedSteps::ScreenedSteps(const Problem& problem, const Sparsity& sparsity,
                             const Index views)
    : problem_(problem),
      sparsity_(sparsity),
      tables_{RoundedTable(problem, kX, views * (sparsity[kX] - 1)),
              RoundedTable(problem, kY, views * (sparsity[kY] - 1))} {}

Matrix ScreenedSteps::increments(const std::vector<View>& views,
                                 const Pair* const starts, const double share,
                                 const KeptProducts* const kept) const {
  const auto count = static_cast<Index>(views.size());
  Matrix increments = Matrix::Zero(sparsity_[kX] + sparsity_[kY] - 1, count);
  const Job job = {problem_, tables_,   kept,      views,
                   starts,   sparsity_, increments};
  const Index bytes = Index{sizeof(float)} * job.slots() *
                          (problem_.width(kX) + problem_.width(kY)) +
                      Index{sizeof(std::int32_t)} * 4 * tables_[kX].words();
  // Where all products are kept there is no pass to share, and a lone search
  // keeps its columns in the cache.
  const bool looks_all_up = kept != nullptr &&
                            tables_[kX].keeps_own_products() &&
                            tables_[kY].keeps_own_products();
  const Index size =
      looks_all_up
          ? 1
          : std::clamp<Index>(std::min(budget::kScreenedBytes / bytes,
                                       ceil_div(count, problem_.team.size())),
                              1, budget::kScreenedSearches);
  const Index tasks = ceil_div(count, size);
  {
    std::vector<std::optional<ScreenedBatch>> batches(problem_.team.size());
    problem_.team.for_each(tasks, [&](const Index task, const int worker) {
      std::optional<ScreenedBatch>& batch = batches[worker];
      (batch ? *batch : batch.emplace(job, size))
          .run(task * size, std::min(count, (task + 1) * size),
               share / static_cast<double>(tasks));
    });
  }
  search_the_rest(job);
  return increments;
}

}  // namespace sccatest
