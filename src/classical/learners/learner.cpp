#include "classical/learners/learner.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"

namespace dormouse::classical {
namespace {

void drop_weightless(Examples& examples) {
  Matrix& features = examples.features;
  Index kept = 0;
  for (Index i = 0; i < features.rows; ++i) {
    ensure(std::isfinite(examples.weights[i]) && examples.weights[i] >= 0, "weights from 0 up");
    if (examples.weights[i] == 0) continue;
    if (kept < i) std::ranges::copy(features.row(i), features.row(kept).begin());
    examples.labels[kept] = examples.labels[i];
    examples.weights[kept++] = examples.weights[i];
  }
  features.rows = kept;
  features.values.resize(kept * features.columns);
  examples.labels.resize(kept);
  examples.weights.resize(kept);
}

void refuse_huge_values(const Examples& examples) {
  const std::vector<float>& values = examples.features.values;
  const auto huge =
      std::ranges::find_if(values, [](float x) { return !(std::abs(x) <= kMaxFeature); });
  if (huge == values.end()) return;
  refuse(
      "{}: a training epoch has the value {} for '{}', and features must lie within {} of 0. Mend "
      "that epoch or leave it unscored",
      examples.learner, *huge,
      examples.columns[(huge - values.begin()) % examples.features.columns].name, kMaxFeature);
}

void warn_of_repeats(const Examples& examples) {
  const auto row = [&](Index i) { return examples.features.row(i); };
  std::vector<Index> order(examples.count());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::ranges::lexicographical_compare, row);
  const auto repeats = std::ranges::unique(order, std::ranges::equal, row).size();
  if (repeats == 0) return;
  warn("repeated-epochs",
       "{}: {} of {} training epochs repeat the features of another. Is a recording listed twice?",
       examples.learner, repeats, examples.count());
}

}  // namespace

void Learner::keep_present_classes(Examples& examples) {
  std::vector<Index> counts(all_classes_);
  for (const int label : examples.labels) ++counts.at(label);
  Stages present;
  std::vector<int> new_label(all_classes_);
  classes_.clear();
  for (Index c = 0; c < all_classes_; ++c) {
    if (counts[c] == 0) continue;
    if (counts[c] == 1) {
      warn("rare-stage",
           "{}: there is only one {} epoch to learn from, so that stage is unreliable. Label more",
           examples.learner, examples.classes[c].name());
    }
    new_label[c] = static_cast<int>(present.size());
    present.push_back(examples.classes[c]);
    classes_.push_back(c);
  }
  if (present.size() < 2) {
    refuse("{}: training needs epochs of at least two stages. Add labels, or check `rebalance`",
           examples.learner);
  }
  for (int& label : examples.labels) label = new_label[label];
  examples.classes = present;
}

void Learner::keep_varying_columns(Examples& examples) {
  const double total = std::accumulate(examples.weights.begin(), examples.weights.end(), 0.0);
  std::vector<double> means(all_columns_);
  std::vector<double> variances(all_columns_);
  for (Index i = 0; i < examples.count(); ++i) {
    const double share = examples.weights[i] / total;
    for (Index j = 0; j < all_columns_; ++j) means[j] += share * examples.features(i, j);
  }
  for (Index i = 0; i < examples.count(); ++i) {
    const double share = examples.weights[i] / total;
    for (Index j = 0; j < all_columns_; ++j) {
      variances[j] += share * std::pow(examples.features(i, j) - means[j], 2);
    }
  }
  std::vector<ExampleColumn> varying;
  std::vector<std::string> constant;
  columns_.clear();
  centre_.clear();
  scale_.clear();
  for (Index j = 0; j < all_columns_; ++j) {
    constexpr double kRounding = 2e-7;  // of a float, relative to its size
    if (std::sqrt(variances[j]) <= kRounding * std::abs(means[j])) {
      constant.push_back("'" + examples.columns[j].name + "'");
      continue;
    }
    varying.push_back(examples.columns[j]);
    columns_.push_back(j);
    centre_.push_back(means[j]);
    scale_.push_back(std::sqrt(variances[j]));
  }
  if (varying.empty()) {
    refuse("{}: every feature is constant over the training epochs. Check the channels",
           examples.learner);
  }
  if (!constant.empty()) {
    warn("constant-features", "{}: left out, as constant over the training epochs: {}",
         examples.learner, join(constant));
  }
  examples.columns = varying;
}

Matrix Learner::scaled(const Matrix& features) const {
  ensure(all_columns_ > 0 && features.columns == all_columns_, "the columns that it learnt from");
  Matrix result(features.rows, std::ssize(columns_));
  for (Index i = 0; i < result.rows; ++i) {
    for (Index j = 0; j < result.columns; ++j) {
      const double z = (features(i, columns_[j]) - centre_[j]) / scale_[j];
      result(i, j) = std::isnan(z) ? 0 : std::clamp<double>(z, -kMaxFeature, kMaxFeature);
    }
  }
  return result;
}

void Learner::fit(Examples examples, Random random) {
  if (examples.weights.empty()) examples.weights.assign(examples.count(), 1);
  all_columns_ = examples.features.columns;
  all_classes_ = examples.class_count();
  ensure(std::ssize(examples.labels) == examples.count() &&
             std::ssize(examples.weights) == examples.count() &&
             std::ssize(examples.columns) == all_columns_,
         "a label and a weight for each example, and a name for each column");
  drop_weightless(examples);
  refuse_huge_values(examples);
  keep_present_classes(examples);
  keep_varying_columns(examples);
  warn_of_repeats(examples);
  examples.features = scaled(examples.features);
  learn(examples, random);
}

Matrix Learner::probabilities(const Matrix& features) const {
  const Matrix learnt = apply(scaled(features));
  Matrix result(features.rows, all_classes_);
  for (Index i = 0; i < learnt.rows; ++i) {
    for (Index c = 0; c < learnt.columns; ++c) result(i, classes_[c]) = learnt(i, c);
  }
  return result;
}

void Learner::save(Store& store) const {
  store.put_integers("classes", classes_);
  store.put_integers("columns", columns_);
  store.put_doubles("centre", centre_);
  store.put_doubles("scale", scale_);
  save_parameters(store.add_group("parameters"));
}

void Learner::load(const Store& store, Index columns, Index classes) {
  all_columns_ = columns;
  all_classes_ = classes;
  classes_ = load_subset(store, "classes", classes, 2);
  columns_ = load_subset(store, "columns", columns, 1);
  centre_ = load_bounded(store, "centre", std::ssize(columns_));
  scale_ = load_bounded(store, "scale", std::ssize(columns_));
  store.check(std::ranges::min(scale_) > 0, "its classifier's 'scale' is not positive");
  load_parameters(store.group("parameters"), std::ssize(columns_), std::ssize(classes_));
}

std::vector<double> load_bounded(const Store& store, const std::string& name, Index count) {
  const std::vector<double>& values = store.doubles(name, count);
  store.check(std::ranges::all_of(values, [](double x) { return std::abs(x) < 1e15; }),
              fmt::format("its classifier's '{}' holds an impossible number", name));
  return values;
}

std::vector<Index> load_positions(const Store& store, const std::string& name, Index limit,
                                  Index count) {
  const std::vector<Index>& values = store.integers(name, count);
  store.check(std::ranges::all_of(values, [&](Index x) { return x >= 0 && x < limit; }),
              fmt::format("its classifier's '{}' holds a position out of range", name));
  return values;
}

std::vector<Index> load_subset(const Store& store, const std::string& name, Index limit,
                               Index min_count) {
  std::vector<Index> subset = load_positions(store, name, limit);
  store.check(std::ssize(subset) >= min_count &&
                  std::ranges::adjacent_find(subset, std::greater_equal()) == subset.end(),
              fmt::format("its classifier's '{}' are too few or out of order", name));
  return subset;
}

void normalize_rows(Matrix& shares) {
  for (Index i = 0; i < shares.rows; ++i) {
    const auto row = shares.row(i);
    const float total = std::accumulate(row.begin(), row.end(), 0.0F);
    for (float& share : row) share /= total;
  }
}

void softmax_rows(Matrix& scores) {
  for (Index i = 0; i < scores.rows; ++i) {
    const float highest = std::ranges::max(scores.row(i));
    for (float& score : scores.row(i)) score = std::exp(score - highest);
  }
  normalize_rows(scores);
}

}  // namespace dormouse::classical
