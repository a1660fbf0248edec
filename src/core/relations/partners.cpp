#include "core/relations/partners.h"

#include <algorithm>

#include "core/search/rounded_table.h"

namespace sccatest {
namespace {

using kernels::kPanelWidth;

// The products of a panel with so many columns stay in the cache.
constexpr Index kTileWidth = 32;
constexpr Index kValuesPerTask = 1 << 16;
// Rounding moves a leading size by less than a tenth of what this leaves.
constexpr float kCloseShare = 0.999F;

using FoldRows = std::array<std::vector<int>, kFolds>;

// A run of columns in 16 bits, in strips of so many `lanes`, for each fold.
struct RoundedFolds {
  struct Part {
    Index words;
    AlignedVector<std::int32_t> strips;
    Eigen::ArrayXf ticks;
  };

  RoundedFolds() = default;
  RoundedFolds(const Table& table, const Index first, const Index width,
               const Index lanes, const FoldRows& rows)
      : first(first), count(std::min(width, table.width() - first)) {
    const Index padded = ceil_div(count, lanes) * lanes;
    for (int fold = 0; fold < kFolds; ++fold) {
      Part& part = parts[fold];
      part.words = ceil_div(static_cast<Index>(rows[fold].size()), 2);
      part.strips.assign(padded * part.words + lanes, 0);
      part.ticks.setZero(padded);
    }
    Vector values(table.rows());
    for (Index c = 0; c < count; ++c) {
      const double* const column = table.column(first + c).values;
      for (int fold = 0; fold < kFolds; ++fold) {
        Part& part = parts[fold];
        Index size = 0;
        for (const int row : rows[fold]) values[size++] = column[row];
        std::int32_t* const out =
            &part.strips[c / lanes * lanes * part.words + c % lanes];
        part.ticks[c] =
            static_cast<float>(round_into(values.head(size), out, lanes).tick);
      }
    }
  }

  Index first = 0;
  Index count = 0;
  std::array<Part, kFolds> parts;
};

// A column's two best partners in one split, by their rounded sizes.
struct Finalists {
  struct Rival {
    float size = -1;
    int column = 0;

    // Ties go to the lowest column, in any order of visit.
    bool beats(const Rival& other) const {
      return size != other.size ? size > other.size : column < other.column;
    }
  };

  // No smaller size can matter.
  float least() const {
    return std::max(second.size, kCloseShare * first.size);
  }
  void enter(Rival rival) {
    if (rival.beats(first)) std::swap(rival, first);
    if (rival.beats(second)) second = rival;
  }

  Rival first;
  Rival second;
};

using Finals = std::vector<std::array<Finalists, kSplitCount>>;

// A panel of the wider table, which meets one tile of the narrower at a time.
class PanelScan {
 public:
  PanelScan(const Problem& problem, const Index panel, const FoldRows& rows,
            Finals& wide, Finals& narrow)
      : kernel_(problem.kernel.steps),
        panel_(problem.tables[problem.wider_side()], panel * kPanelWidth,
               kPanelWidth, kernel_.lane_width, rows),
        wide_(wide),
        narrow_(narrow) {
    leasts_.setConstant(HUGE_VALF);
    leasts_.topRows(panel_.count).setZero();
  }

  void scan(const RoundedFolds& tile) {
    std::array<kernels::RoundedProbe, kTileWidth> probes = {};
    for (int fold = 0; fold < kFolds; ++fold) {
      const RoundedFolds::Part& own = panel_.parts[fold];
      const RoundedFolds::Part& theirs = tile.parts[fold];
      for (Index c = 0; c < tile.count; ++c) {
        probes[c] = {&theirs.strips[c * theirs.words], theirs.ticks[c],
                     (c * kFolds + fold) * kPanelWidth};
      }
      kernel_.multiply({own.strips.data(), own.ticks.data(), panel_.count,
                        own.words, probes.data(), tile.count,
                        products_.data()});
    }
    for (Index c = 0; c < tile.count; ++c) scan_column(c, tile.first + c);
  }

 private:
  using Quad = Eigen::Array4f;
  using Sizes = Eigen::Array<float, 4, kSplitCount>;

  // Few pairs come near a record, so four are tried in all splits at once.
  void scan_column(const Index place, const Index column) {
    Sizes own;
    for (int s = 0; s < kSplitCount; ++s)
      own.col(s).setConstant(narrow_[column][s].least());
    for (Index r = 0; r < panel_.count; r += 4) {
      const Sizes sizes = split_sizes(&products_(r, place * kFolds));
      Quad excess = Quad::Constant(-1);
#pragma GCC unroll 16
      for (int s = 0; s < kSplitCount; ++s) {
        excess = excess.max(sizes.col(s) -
                            leasts_.block<4, 1>(r, s).min(own.col(s)));
      }
      if (excess.maxCoeff() < 0) continue;
      for (Index k = 0; k < std::min<Index>(4, panel_.count - r); ++k) {
        if (excess[k] < 0) continue;
        for (int s = 0; s < kSplitCount; ++s) {
          if (sizes(k, s) >= leasts_(r + k, s)) {
            leasts_(r + k, s) =
                enter(wide_[panel_.first + r + k][s], sizes(k, s), column);
          }
          if (sizes(k, s) >= own(k, s)) {
            own.col(s).setConstant(
                enter(narrow_[column][s], sizes(k, s), panel_.first + r + k));
          }
        }
      }
    }
  }

  static float enter(Finalists& finalists, const float size,
                     const Index column) {
    finalists.enter({size, static_cast<int>(column)});
    return finalists.least();
  }

  static Sizes split_sizes(const float* const products) {
    const auto part = [=](const int fold) {
      return Quad::Map(products + fold % kFolds * kPanelWidth);
    };
    Quad total = Quad::Zero();
#pragma GCC unroll 16
    for (int fold = 0; fold < kFolds; ++fold) total += part(fold);
    Sizes sizes;
#pragma GCC unroll 16
    for (int s = 0; s < kFolds; ++s) {
      const auto held = [&](const int k) { return part(s + kHeldOffsets[k]); };
      sizes.col(s) = (total - (held(0) + held(3)) - (held(1) + held(2))).abs();
    }
    sizes.col(kWhole) = total.abs();
    return sizes;
  }

  const kernels::Steps& kernel_;
  const RoundedFolds panel_;
  Finals& wide_;
  Finals& narrow_;
  Eigen::Array<float, kPanelWidth, kSplitCount> leasts_;  // of the panel's
  // A column for each fold, of each of the tile's. An empty fold stays zero.
  Eigen::ArrayXXf products_ =
      Eigen::ArrayXXf::Zero(kPanelWidth, kTileWidth* kFolds);
};

// The narrower table is rounded whole. Each task takes a panel of the wider.
PerSide<Finals> scan_folds(const Problem& problem,
                           const std::vector<int>& folds, const double share) {
  FoldRows rows;
  for (int i = 0; i < problem.rows(); ++i) rows[folds[i]].push_back(i);
  const Side wide = problem.wider_side();
  const Side narrow = other(wide);
  const Index tiles = ceil_div(problem.width(narrow), kTileWidth);
  std::vector<RoundedFolds> rounded(tiles);
  problem.team.for_each(tiles, [&](const Index tile, int) {
    rounded[tile] = {problem.tables[narrow], tile * kTileWidth, kTileWidth, 1,
                     rows};
  });

  PerSide<Finals> finals;
  for (const Side side : kSides) finals[side].resize(problem.width(side));
  const Index panels = ceil_div(problem.width(wide), kPanelWidth);
  std::vector<Finals> of_workers(std::min<Index>(problem.team.size(), panels),
                                 finals[narrow]);
  problem.team.for_each(panels, [&](const Index panel, const int worker) {
    PanelScan scan(problem, panel, rows, finals[wide], of_workers[worker]);
    for (const RoundedFolds& tile : rounded) {
      scan.scan(tile);
      problem.team.pulse(share / static_cast<double>(panels * tiles));
    }
  });
  for (const Finals& found : of_workers) {
    for (Index c = 0; c < problem.width(narrow); ++c) {
      for (int s = 0; s < kSplitCount; ++s) {
        finals[narrow][c][s].enter(found[c][s].first);
        finals[narrow][c][s].enter(found[c][s].second);
      }
    }
  }
  return finals;
}

// Decides between finalists in double precision, and studentises the winner.
class SplitJudge {
 public:
  SplitJudge(const Problem& problem, const std::vector<int>& folds,
             const Subjects& subjects, const int split)
      : problem_(problem), subjects_(subjects), fitted_(problem.rows()) {
    for (Index i = 0; i < fitted_.size(); ++i)
      fitted_[i] = holds_out(split, folds[i]) ? 0 : 1;
    usual_ = fitted_.mean() / static_cast<double>(fitted_.size());
  }

  // `parts` is room for a value of each subject.
  Partner decide(const Side side, const Index column,
                 const Finalists& finalists, Vector& parts) const {
    const auto values = [&](const Side of, const Index index) {
      return Array::Map(problem_.tables[of].column(index).values,
                        fitted_.size());
    };
    Pair best;
    double squares = 0;
    for (const Finalists::Rival& rival : {finalists.first, finalists.second}) {
      if (rival.size < finalists.least()) break;
      subjects_.sum_each(
          values(side, column) * values(other(side), rival.column) * fitted_,
          parts);
      const Pair pair = {{rival.column, 0}, std::abs(parts.sum())};
      if (!pair.beats(best)) continue;
      best = pair;
      squares = parts.squaredNorm();
    }
    return {best.columns[0],
            best.score / std::sqrt(std::max(usual_, (squares + usual_) / 2))};
  }

 private:
  const Problem& problem_;
  const Subjects& subjects_;
  Array fitted_;  // 1 for the rows that are, and else 0
  double usual_;  // the subjects' sum of squares, for normal columns
};

}  // namespace

PerSide<Partners> find_partners(const Problem& problem,
                                const std::vector<int>& folds,
                                const Subjects& subjects, const double share) {
  const PerSide<Finals> finals = scan_folds(problem, folds, share);
  std::vector<SplitJudge> judges;
  judges.reserve(kSplitCount);
  for (int s = 0; s < kSplitCount; ++s)
    judges.emplace_back(problem, folds, subjects, s);
  PerSide<Partners> partners;
  for (const Side side : kSides) {
    partners[side].resize(problem.width(side));
    problem.team.for_runs(
        problem.width(side), 1 + kValuesPerTask / problem.rows(),
        [&](const Index first, const Index count) {
          Vector parts(subjects.count());
          for (Index c = first; c < first + count; ++c) {
            for (int s = 0; s < kSplitCount; ++s) {
              partners[side][c][s] =
                  judges[s].decide(side, c, finals[side][c][s], parts);
            }
          }
        });
  }
  return partners;
}

}  // namespace sccatest
