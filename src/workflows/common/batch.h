#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/clock.h"
#include "core/hypnogram.h"
#include "core/warning.h"
#include "storage/files.h"

namespace dormouse::workflows {

/// What became of one input of a command that makes a hypnogram from each.
struct HypnogramResult {
  std::string input;
  /// Unless it `is_held`, it is dropped once it is in a file, so that a batch needs no more memory.
  Hypnogram hypnogram;
  bool is_held = false;
  std::optional<Moment> start;  ///< When the first epoch begins, if that is known.
  Path output;                  ///< The file that was written, if one was asked for.
  Path kept;  ///< The copy of the file that `output` replaced, if that held a person's labels.
  std::string text;  ///< Otherwise, the hypnogram as that file would hold it.
  Warnings warnings;
  bool is_up_to_date = false;  ///< `output` was there already, and is left as it is.
  std::string error;           ///< Why the input was refused; empty if it was not.
};

/// Calls `work` to fill in the result for each input, and goes on past those that it refuses. Each
/// result also gets those of the `earlier` warnings that are not about another input.
std::vector<HypnogramResult> for_each_input(
    const std::vector<std::string>& inputs, const Warnings& earlier,
    const std::function<void(std::size_t, HypnogramResult&)>& work);

/// Throws an InputError if any input was refused. `done` is what became of the rest, such as
/// "scored".
void throw_if_refused(const std::vector<HypnogramResult>& results, const char* done);

}  // namespace dormouse::workflows
