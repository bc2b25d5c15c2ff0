#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/clock.h"
#include "review/label_store.h"
#include "review/scorer.h"
#include "review/signal_views.h"

namespace dormouse::review {

/// What a review works on. The hypnograms have an entry for each epoch of the recording.
struct Material {
  Recording recording;
  std::optional<LightPeriod> lights;
  Hypnogram labels;
  Path label_file;  ///< where edits go
  Stages stages;    ///< to offer first, in the order of their keys
  std::optional<Model> model;
  std::string model_name;
  bool auto_calibration = false;  ///< in place of one from the labels alone
  std::optional<Hypnogram> second;
  std::string second_name;
};

/// Answers the page's requests, in JSON. page/api.js describes each answer. Safe from several
/// threads at once.
class Session {
 public:
  explicit Session(Material material);

  const SignalViews& views() const { return views_; }

  /// All that stays the same during a review.
  const std::string& description() const { return description_; }
  std::string revisions() const;
  std::string marks() const;
  std::string automatic() const;

  std::string edit(const std::string& request);
  std::string score();
  std::string swap_scoring(const std::string& request);

 private:
  SignalViews views_;
  LabelStore store_;
  std::unique_ptr<Scorer> scorer_;  ///< null without a model
  std::string description_;
};

}  // namespace dormouse::review
