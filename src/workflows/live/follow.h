#pragma once

#include <functional>
#include <optional>
#include <string>

#include "io/recordings/recording_file.h"
#include "workflows/live/live.h"

namespace dormouse::workflows {

struct FollowRequest {
  LiveRequest live;
  Path file;  ///< A growing EDF. With none, frames come on standard input.
  ReadOptions channels;
  std::optional<double> wait_seconds;  ///< It ends after so long without signal.
  bool skips_past = false;             ///< No row is written for what the file holds already.
};

/// Scores a signal until it ends. `write` gets the header of BIDS events, and then each epoch's
/// row.
void follow(const FollowRequest& request, const std::function<void(const std::string&)>& write);

}  // namespace dormouse::workflows
