#include "models/adaptation/class_description.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "classical/learners/learner.h"
#include "core/error.h"
#include "features/epoch_summary.h"

namespace dormouse {
namespace {

/// A fit may contradict this share of the labels. Single epochs are judged without their
/// neighbours, so a right fit too gets some labels wrong.
constexpr double kMaxContradictedShare = 0.4;
/// Limits the median squared distance of an epoch from its state, per column and in variances. That
/// distance is about 1 for signal like the training set's.
constexpr double kMaxSquaredDistance = 1.6;

/// Returns the mean and SD of one class, which must have at least one epoch.
Scaling moments_of_class(const ClassMoments& moments, Index which) {
  std::vector<double> weights(moments.epochs().size());
  weights[which] = 1;
  return moments.mixture(weights);
}

/// Says why a fit may be wrong, or returns nothing. `epochs` counts the epochs of each state.
std::string doubt_of(const classical::ShiftedHmm::Fit& fit, const std::vector<Index>& epochs,
                     bool labelled) {
  // The best fit must lead any fit with other states by this log-likelihood for each epoch.
  constexpr double kMinLead = 0.1;
  // Fewer epochs than these outside the commonest state may be mere outliers of that state.
  constexpr Index kMinOtherEpochs = 10;
  constexpr Index kMaxEpochsPerOther = 25;
  if (fit.median_distance > kMaxSquaredDistance)
    return "the signal is unlike that of the training set";
  if (fit.contradicted > kMaxContradictedShare) return "its fit contradicts many of the labels";
  const Index all = std::accumulate(epochs.begin(), epochs.end(), Index{0});
  // Only a contrast between stages shows which is which, unless a label does.
  const Index others = all - std::ranges::max(epochs);
  if (!labelled && others < std::max(kMinOtherEpochs, all / kMaxEpochsPerOther)) {
    return "nearly all looks like one stage";
  }
  return fit.lead < kMinLead ? "other stages fit about as well" : "";
}

}  // namespace

classical::Series ClassDescription::series_of(const std::vector<LabelledFeatures>& summaries,
                                              ClassLabels& states) const {
  classical::Series series;
  Matrix& points = series.points;
  for (const LabelledFeatures& recording : summaries) {
    std::vector<bool> usable;
    for (Index epoch = 0; epoch < recording.features->epochs(); ++epoch) {
      usable.push_back(recording.features->faults()[epoch] == Fault::None);
      const auto found = std::ranges::find(classes_, recording.labels[epoch]);
      const bool known = usable.back() && found != classes_.end();
      states.push_back(known ? static_cast<int>(found - classes_.begin()) : kNoClass);
    }
    for (const Bout& run : bouts_with(usable, true)) {
      series.runs.push_back({points.rows + run.first, run.length});
    }
    const Matrix own = read_all(*recording.features);
    points.values.insert(points.values.end(), own.values.begin(), own.values.end());
    points.rows += own.rows;
    points.columns = own.columns;
  }
  return series;
}

std::optional<ClassDescription> ClassDescription::learn(
    const std::vector<LabelledFeatures>& recordings, const std::vector<Scaling>& scalings,
    const std::vector<LabelledFeatures>& summaries, const std::vector<Scaling>& summary_scalings,
    Index class_count) {
  ClassDescription learnt;
  const Index columns = std::ssize(scalings.front().scale);
  learnt.usual_scale_.resize(columns);
  ClassMoments moments(class_count, columns);
  std::vector<LabelledFeatures> centred = summaries;
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    moments.add(*standardized(recordings[r].features, scalings[r]), recordings[r].labels);
    for (Index c = 0; c < columns; ++c) {
      learnt.usual_scale_[c] += double{scalings[r].scale[c]} / recordings.size();
    }
    Scaling shift = summary_scalings[r];
    std::ranges::fill(shift.scale, 1.0F);
    centred[r].features = standardized(summaries[r].features, shift);
  }
  for (Index k = 0; k < class_count; ++k) {
    if (moments.epochs()[k] == 0) continue;
    learnt.classes_.push_back(k);
    const Scaling own = moments_of_class(moments, k);
    learnt.means_.insert(learnt.means_.end(), own.centre.begin(), own.centre.end());
    learnt.spreads_.insert(learnt.spreads_.end(), own.scale.begin(), own.scale.end());
  }
  ClassLabels states;
  classical::Series series = learnt.series_of(centred, states);
  learnt.summary_columns_ = classical::independent_columns(series.points);
  if (learnt.summary_columns_.empty()) return {};
  series.points = classical::select_columns(series.points, learnt.summary_columns_);
  learnt.hmm_ = classical::ShiftedHmm(series, states, std::ssize(learnt.classes_));
  return learnt;
}

ClassDescription::Estimate ClassDescription::estimate(
    const std::vector<LabelledFeatures>& recordings, const std::vector<double>& weights) const {
  std::vector<LabelledFeatures> summaries = recordings;
  for (LabelledFeatures& one : summaries) one.features = epoch_summaries(*one.features);
  ClassLabels known;
  classical::Series series = series_of(summaries, known);
  if (series.runs.empty() || summary_columns_.back() >= series.points.columns) {
    refuse("{}: there is no usable epoch that fits the model's description of the stages",
           recordings.front().name);
  }
  series.points = classical::select_columns(series.points, summary_columns_);
  // The EMG's contrast between stages depends on the electrodes far more than the EEG's does.
  std::optional<Index> emg;
  for (Index j = 0; j < std::ssize(summary_columns_); ++j) {
    const FeatureColumn& column = summaries[0].features->layout().columns[summary_columns_[j]];
    if (column.source == FeatureColumn::Source::Emg) emg = j;
  }
  const classical::ShiftedHmm::Fit fit = hmm_.fit(std::move(series), known, emg);

  const FeatureLayout& layout = recordings.front().features->layout();
  ClassMoments found(std::ssize(classes_), std::ssize(layout.columns));
  for (auto first = fit.states.begin(); const LabelledFeatures& recording : recordings) {
    const auto end = first + recording.features->epochs();
    found.add(*recording.features, {first, end});
    first = end;
  }
  const bool labelled = std::ranges::max(known) != kNoClass;
  return {mixture_of(found, layout, weights, fit.stretch), doubt_of(fit, found.epochs(), labelled),
          fit.contradicted > kMaxContradictedShare || fit.median_distance > kMaxSquaredDistance};
}

Scaling ClassDescription::mixture_of(const ClassMoments& found, const FeatureLayout& layout,
                                     const std::vector<double>& weights, double emg_stretch) const {
  // A class's mean and SD in training weigh as much as this many epochs of the animal. That stands
  // in for an absent class, and steadies a rare one, whose epochs mostly lie at boundaries.
  constexpr double kPriorEpochs = 50;
  const Index columns = std::ssize(layout.columns);
  const Index states = std::ssize(classes_);
  const std::vector<Index>& epochs = found.epochs();
  const double all = std::accumulate(epochs.begin(), epochs.end(), 0.0);
  std::vector<Scaling> seen;
  seen.reserve(states);
  for (Index s = 0; s < states; ++s) {
    seen.push_back(epochs[s] > 0 ? moments_of_class(found, s) : identity_scaling(columns));
  }
  Scaling scaling = identity_scaling(columns);
  std::vector<double> means(states);
  for (Index c = 0; c < columns; ++c) {
    // Find the stretch and the shift that take the training set's classes to this animal's. A gain
    // only shifts a logarithm.
    double stretch = usual_scale_[c];
    if (layout.columns[c].source == FeatureColumn::Source::Emg) stretch *= emg_stretch;
    if (layout.columns[c].scale == FeatureColumn::Scale::Linear) {
      stretch = 0;
      for (Index s = 0; s < states; ++s) {
        stretch += epochs[s] / all * seen[s].scale[c] / spreads_[s * columns + c];
      }
    }
    double shift = 0;
    for (Index s = 0; s < states; ++s) {
      shift += epochs[s] / all * (seen[s].centre[c] - stretch * means_[s * columns + c]);
    }
    double centre = 0;
    double variance = 0;
    for (Index s = 0; s < states; ++s) {
      const double trust = epochs[s] / (epochs[s] + kPriorEpochs);
      means[s] = std::lerp(shift + stretch * means_[s * columns + c], seen[s].centre[c], trust);
      centre += weights[classes_[s]] * means[s];
      variance += weights[classes_[s]] * std::lerp(std::pow(stretch * spreads_[s * columns + c], 2),
                                                   std::pow(seen[s].scale[c], 2), trust);
    }
    for (Index s = 0; s < states && !layout.scales_within_stages; ++s) {
      variance += weights[classes_[s]] * std::pow(means[s] - centre, 2);
    }
    scaling.centre[c] = static_cast<float>(centre);
    scaling.scale[c] = static_cast<float>(std::sqrt(variance));
  }
  return scaling;
}

void ClassDescription::save(Store& store) const {
  const std::vector<Index> shape{std::ssize(classes_), std::ssize(usual_scale_)};
  store.put_integers("classes", classes_);
  store.put_integers("summary_columns", summary_columns_);
  store.put_doubles("means", means_, shape);
  store.put_doubles("spreads", spreads_, shape);
  store.put_doubles("usual_scale", usual_scale_);
  hmm_.save(store.add_group("hmm"));
}

ClassDescription ClassDescription::load(const Store& store, Index columns, Index class_count) {
  constexpr Index kMaxSummaryColumns = 1000;
  ClassDescription loaded;
  loaded.classes_ = classical::load_subset(store, "classes", class_count, 1);
  loaded.summary_columns_ = classical::load_subset(store, "summary_columns", kMaxSummaryColumns, 1);
  const Index states = std::ssize(loaded.classes_);
  loaded.means_ = classical::load_bounded(store, "means", states * columns);
  loaded.spreads_ = classical::load_bounded(store, "spreads", states * columns);
  loaded.usual_scale_ = classical::load_bounded(store, "usual_scale", columns);
  store.check(std::ranges::min(loaded.spreads_) > 0 && std::ranges::min(loaded.usual_scale_) > 0,
              "its description of the stages has a spread that is not positive");
  loaded.hmm_.load(store.group("hmm"), states, std::ssize(loaded.summary_columns_));
  return loaded;
}

}  // namespace dormouse
