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
      // Adjusting spreads a lone value over the other rows.
      report.support = std::min(support(out), support(centred_));
    }
    return report;
  }

 private:
  // Replaces the values by their residuals. Returns the share of the variance
  // within blocks that is left, or zero if that is rounding error.
  double adjust(const Adjustment& adjustment, Vector& values) {
    adjustment.centre(values);
    centred_ = values;
    const double size = values.lpNorm<1>();
    const double unit = 1 / std::max(size, 1e-300);
    const double before = (values * unit).squaredNorm();
    adjustment.regress(values);
    if (values.lpNorm<1>() <= kExplainedTolerance * size) return 0;
    return (values * unit).squaredNorm() / before;
  }

  void transform(Vector& values, const std::optional<Adjustment>& adjustment,
                 ColumnReport& report) {
    report.state = state_of(values);
    if (report.state != ColumnState::kUsable) return;
    report.ranked = plan_.quantile != nullptr;
    if (!adjustment) {
      if (report.ranked) ranker_.score(values);
      return;
    }
    report.freedom = std::max(adjustment->freedom(), kExplainedTolerance);
    if (report.ranked) {
      unranked_ = values;
      ranker_.score(values);
    }
    report.left = adjust(*adjustment, values) / report.freedom;
    if (report.ranked && report.left < plan_.unranked_below) {
      values = unranked_;
      report.left = adjust(*adjustment, values) / report.freedom;
      report.ranked = false;
    }
    if (!(report.left > 0) && values.allFinite())
      report.state = ColumnState::kConstant;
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
    values_ = with_gaps(observed);
    if (adjustment && report.state == ColumnState::kUsable)
      centred_ = with_gaps(centred_);
  }

  Vector with_gaps(const Vector& observed) const {
    Vector all = Vector::Zero(values_.size());
    for (Index i = 0; i < observed.size(); ++i) all[rows_[i]] = observed[i];
    return all;
  }

  double support(const Eigen::Ref<const Vector>& values) {
    const double unit = 1 / values.cwiseAbs().maxCoeff();
    shares_.setZero(values.size());
    for (Index i = 0; i < values.size(); ++i) {
      shares_[plan_.subjects[i]] += (values[i] * unit) * (values[i] * unit);
    }
    return shares_.sum() * shares_.sum() / shares_.squaredNorm();
  }

  const Preparation& plan_;
  Ranker ranker_;
  std::vector<int> rows_;
  Vector values_;
  Vector unranked_;
  Vector centred_;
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
