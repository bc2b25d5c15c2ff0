#include "workflows/editing/working_file.h"

#include <unistd.h>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/review_edits.h"

namespace dormouse::workflows {
namespace {

namespace fs = std::filesystem;

struct Candidate {
  LabelFile content;
  std::string reason_to_keep;  ///< why it must not be written again; empty if it may be
};

/// Reads labels in the file's own epochs. Returns nothing if `options` asks for another length.
std::optional<LabelFile> read_as_stored(const Path& path, LabelOptions options) {
  if (!options.epoch_seconds) return read_unedited_labels(path, options);
  const double wanted = *options.epoch_seconds;
  options.epoch_seconds.reset();
  try {
    LabelFile file = read_unedited_labels(path, options);
    if (same_epoch_length(file.hypnogram.epoch_seconds, wanted)) return file;
    return {};
  } catch (const InputError&) {
    return {};  // Its rows show no single length. Any other fault recurs when it is read again.
  }
}

Candidate inspect(const Path& path, const LabelOptions& options, const Recording& recording) {
  if (!is_own_label_file(path)) {
    return {read_unedited_labels(path, options), "is not in dormouse's own format"};
  }
  std::optional<LabelFile> file = read_as_stored(path, options);
  if (!file) {
    return {read_unedited_labels(path, options),
            fmt::format("is not in epochs of {:g} s", *options.epoch_seconds)};
  }
  if (file->hypnogram.epochs() > recording.epochs(file->hypnogram.epoch_seconds)) {
    return {std::move(*file), "is longer than the recording"};
  }
  return {std::move(*file), access(path.c_str(), W_OK) == 0 ? "" : "is read-only"};
}

WorkingFile open_new(const Path& path, double epoch_seconds, const Recording& recording) {
  if (lowercase(path.extension().string()) != ".tsv") {
    refuse("{}: there is no such label file. Check the path, or end the name of a new one in .tsv",
           path.string());
  }
  note("{} is new, and is written at the first edit", path.string());
  return {{epoch_seconds, std::vector<Stage>(recording.epochs(epoch_seconds))}, path};
}

WorkingFile open_existing(const Path& path, const LabelOptions& options,
                          const OpenRecording& opened) {
  const Recording& recording = opened.signal();
  const auto fitted = [&](const Candidate& file, const Path& source) {
    return opened.place(file.content, source);
  };
  const Candidate given = inspect(path, options, recording);
  const Path beside = review_edits_of(path);
  if (given.reason_to_keep.empty()) {
    if (fs::exists(beside))
      warn("review-edits-unused", "the edits in {} are not shown", beside.string());
    return {fitted(given, path), path};
  }

  note("{} {}, so it stays as it is. Edits go to {}", path.string(), given.reason_to_keep,
       beside.string());
  if (!fs::exists(beside)) return {fitted(given, path), beside};
  const Candidate edited = inspect(beside, options, recording);
  if (!edited.reason_to_keep.empty()) {
    refuse("{}: this file {}, so it cannot take the edits. Give it as --labels, or move it away",
           beside.string(), edited.reason_to_keep);
  }
  note("Continuing with the labels in {}", beside.string());
  if (fs::last_write_time(path) > fs::last_write_time(beside)) {
    warn("labels-changed", "{} has changed since. To start from it again, move {} away",
         path.string(), beside.string());
  }
  return {fitted(edited, beside), beside};
}

}  // namespace

WorkingFile open_working_file(const Path& labels, const LabelOptions& options,
                              const OpenRecording& opened) {
  const Recording& recording = opened.signal();
  WorkingFile file = fs::exists(labels)
                         ? open_existing(labels, options, opened)
                         : open_new(labels, options.epoch_seconds.value(), recording);
  if (file.labels.epochs() == 0) {
    refuse("{}: the recording is shorter than one epoch of {:g} s. Check --rate and --epoch",
           recording.name, file.labels.epoch_seconds);
  }
  const Path folder = fs::weakly_canonical(fs::absolute(file.path)).parent_path();
  if (!fs::is_directory(folder) || access(folder.c_str(), W_OK) != 0) {
    refuse("{}: cannot write in {}. Give --labels a file in a folder that you can write in",
           file.path.string(), folder.string());
  }
  return file;
}

}  // namespace dormouse::workflows
