// Relations: pairs of scores, one from each table, fitted by ridge canonical
// correlation on part of the subjects and scored on the rest.
//
// A dictionary is the columns that a table offers to such a fit. The first has
// its leading components, for broad relations. The second has the variables
// with the strongest partners, for sparse ones. The third has the components,
// and the variables that add most to them.
#pragma once

#include <vector>

#include "core/data/adjustment.h"
#include "core/relations/partners.h"

namespace sccatest {

inline constexpr int kDictionaryCount = 3;

struct RelationSettings {
  Index count;  // of the relations to fit
  Subjects subjects;
  std::vector<std::vector<int>> dealings;  // each has every row's fold
  Adjustment adjustment;                   // of which the columns are residuals
  // The columns in which a zero stands for a missing value.
  PerSide<std::vector<int>> incomplete;
  Matrix start;            // as leading_components() takes it
  bool last_only = false;  // the other dictionaries then get weights of zero
};

template <typename T>
using PerDictionary = std::array<T, kDictionaryCount>;

// One dictionary in one dealing. Each matrix has a column for each relation.
struct DictionaryFit {
  // For each split but the last, the scores of the rows that it holds out.
  std::array<PerSide<Matrix>, kFolds> held_out;
  // The same for all rows, which are not adjusted again.
  std::array<PerSide<Matrix>, kFolds> scores;
  // The mean cosine between a split's loadings and those of all rows.
  PerSide<Vector> stability;
};

struct Relations {
  // Of the tables' columns, from all rows.
  PerDictionary<PerSide<Matrix>> weights;
  std::vector<PerDictionary<DictionaryFit>> dealings;
};

// The columns must have unit length. The dealings share the tables' components.
Relations fit_relations(const Problem& problem,
                        const RelationSettings& settings);

}  // namespace sccatest
