#include "core/data/columns.h"

#include <algorithm>
#include <limits>

namespace sccatest {
namespace {

// 0.1 + 0.2 and 0.3 are the same value.
constexpr double kRoundingError = 8 * std::numeric_limits<double>::epsilon();
constexpr Index kValuesPerTask = 1 << 16;

template <typename Body>
void for_each_column(const Eigen::Map<const Matrix>& table, Team& team,
                     const Body& body) {
  const Index per_task = 1 + kValuesPerTask / (table.rows() + 1);
  const Index tasks = ceil_div(table.cols(), per_task);
  team.for_each(tasks, [&](const Index task, const int worker) {
    const Index end = std::min(table.cols(), (task + 1) * per_task);
    for (Index c = task * per_task; c < end; ++c) body(c, worker);
    team.pulse(1 / static_cast<double>(tasks));
  });
}

ColumnState state_of(const Eigen::Ref<const Vector>& column) {
  const auto values = column.array();
  // Zero times a value is NaN exactly where the value is not finite.
  if (std::isnan((values * 0.0).sum())) return ColumnState::kNotFinite;
  if (values.size() == 0) return ColumnState::kConstant;
  const double noise = kRoundingError * std::abs(values[0]);
  return ((values - values[0]).abs() > noise).any() ? ColumnState::kUsable
                                                    : ColumnState::kConstant;
}

// Replaces the values by their residuals. Returns the share of the variance
// within groups that is left, or zero if that is rounding error.
double adjust(const Adjustment& adjustment, Eigen::Ref<Vector> values) {
  adjustment.centre(values);
  const double size = values.lpNorm<1>();
  const double unit = 1 / std::max(size, 1e-300);
  const double before = (values * unit).squaredNorm();
  adjustment.regress(values);
  if (values.lpNorm<1>() <= kExplainedTolerance * size) return 0;
  return (values * unit).squaredNorm() / before;
}

// One thread's work.
class Preparer {
 public:
  Preparer(const Preparation& plan, const Index rows)
      : plan_(plan), ranker_(rows, plan.quantile) {}

  ColumnReport prepare(const Eigen::Ref<const Vector>& column,
                       Eigen::Ref<Vector> out) {
    ColumnReport report;
    values_ = column;
    if (column.hasNaN()) {
      transform_around_gaps(report);
    } else {
      transform(values_, plan_.adjustment, report);
    }
    if (report.state != ColumnState::kUsable) values_.setZero();
    if (plan_.mirror.size() > 0) {
      values_.noalias() -=
          plan_.mirror * Vector(2 * (plan_.mirror.transpose() * values_));
    }
    for (Index i = 0; i < out.size(); ++i) out[i] = values_[plan_.kept[i]];
    if (report.state != ColumnState::kUsable) return report;
    if (!std::isfinite(out.lpNorm<1>())) {
      report.state = ColumnState::kNotFinite;
    } else if (!plan_.subjects.empty()) {
      out /= out.cwiseAbs().maxCoeff();
      out *= 1 / out.norm();
      report.support = support(out);
    }
    return report;
  }

 private:
  void transform(Vector& values, const std::optional<Adjustment>& adjustment,
                 ColumnReport& report) {
    report.state = state_of(values);
    if (report.state != ColumnState::kUsable) return;
    report.ranked = plan_.quantile != nullptr;
    if (!adjustment) {
      if (report.ranked) ranker_.score(values);
      return;
    }
    report.freedom = adjustment->freedom();
    double left_unranked = HUGE_VAL;
    if (report.ranked) {
      if (plan_.unranked_below > 0 && adjustment->covariates() > 0) {
        unranked_ = values;
        left_unranked = adjust(*adjustment, unranked_);
      }
      ranker_.score(values);
    }
    double left = adjust(*adjustment, values);
    // Two values keep their share when ranked, but for rounding.
    if (left_unranked <
        std::min(left - kTieTolerance, plan_.unranked_below * report.freedom)) {
      values = unranked_;
      left = left_unranked;
      report.ranked = false;
    }
    if (left == 0) report.state = ColumnState::kConstant;
  }

  void transform_around_gaps(ColumnReport& report) {
    rows_.clear();
    for (int i = 0; i < values_.size(); ++i) {
      if (!std::isnan(values_[i])) rows_.push_back(i);
    }
    Vector observed(rows_.size());
    report.gaps = values_.size() - observed.size();
    if (rows_.empty()) return;
    for (Index i = 0; i < observed.size(); ++i) observed[i] = values_[rows_[i]];
    std::optional<Adjustment> adjustment;
    if (plan_.adjustment) adjustment = plan_.adjustment->on_rows(rows_);
    transform(observed, adjustment, report);
    values_.setZero();
    for (Index i = 0; i < observed.size(); ++i) values_[rows_[i]] = observed[i];
  }

  double support(const Eigen::Ref<const Vector>& unit) {
    shares_.setZero(unit.size());
    for (Index i = 0; i < unit.size(); ++i) {
      shares_[plan_.subjects[i]] += unit[i] * unit[i];
    }
    return 1 / shares_.squaredNorm();
  }

  const Preparation& plan_;
  Ranker ranker_;
  std::vector<int> rows_;
  Vector values_;
  Vector unranked_;
  Vector shares_;
};

}  // namespace

void inspect_columns(const Eigen::Map<const Matrix>& table, Team& team,
                     int* const states) {
  for_each_column(table, team, [&](const Index column, int) {
    states[column] = static_cast<int>(state_of(table.col(column)));
  });
}

std::vector<ColumnReport> prepare_columns(const Eigen::Map<const Matrix>& table,
                                          const Preparation& plan, Team& team,
                                          double* const out) {
  std::vector<ColumnReport> reports(table.cols());
  std::vector<Preparer> preparers(team.size(), Preparer(plan, table.rows()));
  const auto rows = static_cast<Index>(plan.kept.size());
  for_each_column(table, team, [&](const Index column, const int worker) {
    reports[column] = preparers[worker].prepare(
        table.col(column), Vector::Map(out + column * rows, rows));
  });
  return reports;
}

}  // namespace sccatest
