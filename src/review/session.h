#pragma once

#include <string>

#include "review/signal_views.h"
#include "workflows/review.h"

namespace dormouse::review {

/// Answers the page's requests, in JSON. page/api.js describes each answer. Safe from several
/// threads at once.
class Session {
 public:
  explicit Session(const workflows::ReviewRequest& request);

  const SignalViews& views() const { return views_; }

  /// Describes all that stays the same during a review.
  const std::string& description() const { return description_; }
  /// Is the same whenever this label file is opened with this recording, and differs otherwise.
  const std::string& identity() const { return identity_; }
  std::string revisions() const;
  std::string marks() const;
  std::string automatic() const;

  std::string edit(const std::string& request);
  std::string score();
  std::string swap_scoring(const std::string& request);

 private:
  workflows::Review review_;
  SignalViews views_;
  std::string identity_;
  std::string description_;
};

}  // namespace dormouse::review
