// The parts of relations, against plain loops.
#include <algorithm>
#include <cmath>

#include "core/relations/components.h"
#include "core/relations/members.h"
#include "core/relations/relations.h"
#include "plain.h"
#include "test.h"

namespace sccatest::test {
namespace {

// Two neighbouring rows make a subject.
std::vector<int> subjects_of(const Index rows) {
  std::vector<int> subjects = natural_order(rows);
  for (int& subject : subjects) subject /= 2;
  return subjects;
}

std::vector<int> folds_of(const Index rows) {
  std::vector<int> folds = subjects_of(rows);
  for (int& fold : folds) fold %= kFolds;
  return folds;
}

Matrix draw_start(const Index rows, const Index count) {
  const auto orders = draw_orders(rows, count);
  Matrix start(rows, count);
  for (Index k = 0; k < count; ++k) {
    for (Index i = 0; i < rows; ++i) start(i, k) = orders[k][i];
  }
  return start;
}

// Each subject's cross-product, which is zero if the split holds it out.
Values by_subject(const Values& a, const Values& b, const int split) {
  Values sums(a.size() / 2 + 1);
  for (int i = 0; i < static_cast<int>(a.size()); ++i) {
    if (!holds_out(split, i / 2 % kFolds)) sums[i / 2] += a[i] * b[i];
  }
  return sums;
}

double total_size(const Values& values) {
  return std::abs(dot(values, Values(values.size(), 1)));
}

void expect_partners(const Case& data, const kernels::Kernel& kernel) {
  const Index n = data.rows();
  const Engine engine(data, kernel);
  const PerSide<Partners> found =
      find_partners(engine.problem, folds_of(n), Subjects(subjects_of(n)), 1);
  for (int split = 0; split < kSplitCount; ++split) {
    const Values ones(n, 1);
    const double usual =
        total_size(by_subject(ones, ones, split)) / static_cast<double>(n * n);
    for (const Side side : kSides) {
      for (std::size_t c = 0; c < data.tables[side].size(); ++c) {
        Values best = {0};
        for (const Values& rival : data.tables[other(side)]) {
          const Values sums = by_subject(data.tables[side][c], rival, split);
          if (total_size(sums) > total_size(best)) best = sums;
        }
        const double spread = std::max(usual, (dot(best, best) + usual) / 2);
        expect_near(found[side][c][split].size,
                    total_size(best) / std::sqrt(spread), "the size");
      }
    }
  }
}

const Test kPartners(
    "each column's partner has its largest cross-product in each split",
    [](const kernels::Kernel& kernel) {
      // The tables span two panels and two tiles, and then leave folds empty.
      expect_partners(standardized(corner(cases()[0], 41, {101, 35})), kernel);
      expect_partners(standardized(corner(cases()[1], 15, {3, 5})), kernel);
    });

const Test kClosePartners(
    "double precision decides between partners that 16 bits cannot tell apart",
    [](const kernels::Kernel& kernel) {
      Case data = corner(cases()[0], 41, {9, 4});
      PlainTable& y = data.tables[kY];
      for (Index i = 0; i < data.rows(); ++i)
        y[3][i] = y[0][i] + 1e-6 * y[3][i];
      expect_partners(standardized(data), kernel);
    });

const Test kComponents(
    "the components of a narrow table hold all of it",
    [](const kernels::Kernel& kernel) {
      const Case data = standardized(corner(cases().back(), 531, {9, 2}));
      const Engine engine(data, kernel);
      const Matrix x = as_matrix(data.tables[kX], data.rows());
      const Components found = leading_components(
          engine.problem, kX, draw_start(data.rows(), 12), 1);
      expect(found.weights.cols() == x.cols(), "their number");
      expect_near((x * found.weights - found.scores).norm(), 0, "the scores");
      expect_near((found.scores * found.weights.transpose() - x).norm(), 0,
                  "the table");
    });

const Test kHeldOut(
    "a planted pair leads the weights, and holds on the held-out rows",
    [](const kernels::Kernel& kernel) {
      const Case data = standardized(corner(cases().back(), 531, {19, 17}));
      const Index n = data.rows();
      const Engine engine(data, kernel);
      const RelationSettings settings = {
          2,
          Subjects(subjects_of(n)),
          {folds_of(n)},
          Adjustment(std::vector<int>(n), Matrix(n, 0)),
          {},
          draw_start(n, 20)};
      const Relations found = fit_relations(engine.problem, settings);
      for (int d = 0; d < kDictionaryCount; ++d) {
        const DictionaryFit& fit = found.dealings[0][d];
        for (const Side side : kSides) {
          const Matrix& weights = found.weights[d][side];
          Index leader = 0;
          weights.col(0).cwiseAbs().maxCoeff(&leader);
          expect(leader == weights.rows() - 1, "the leading weight");
          expect(fit.stability[side][0] > 0.99, "the stability");
        }
        for (const PerSide<Matrix>& held : fit.held_out) {
          const auto correlation = [&](const Index k) {
            return held[kX].col(k).normalized().dot(
                held[kY].col(k).normalized());
          };
          expect(correlation(0) > 0.99, "the planted relation");
          expect(std::abs(correlation(1)) < 0.3, "a relation by chance");
        }
      }
    });

const Test kScoreProducts(
    "a column's product with a score is summed by subjects",
    [](const kernels::Kernel& kernel) {
      const Case data = standardized(corner(cases().back(), 41, {9, 1}));
      const Engine engine(data, kernel);
      const Values& score = data.tables[kY][0];
      std::vector<const double*> columns;
      for (const Values& column : data.tables[kX])
        columns.push_back(column.data());
      const ScoreProducts found = multiply_scores(
          columns, as_matrix(data.tables[kY], data.rows()),
          Subjects(subjects_of(data.rows())), engine.problem.team);
      for (Index c = 0; c < found.sums.rows(); ++c) {
        Values left = data.tables[kX][c];
        const double slope = dot(left, score);
        for (std::size_t i = 0; i < left.size(); ++i)
          left[i] -= slope * score[i];
        const Values parts = by_subject(left, score, kWhole);
        expect_near(found.sums(c, 0), slope, "the product");
        expect_near(found.squares(c, 0), dot(parts, parts), "the squares");
      }
    });

}  // namespace
}  // namespace sccatest::test
