#pragma once

#include <optional>
#include <vector>

#include "core/signal.h"
#include "data/joining/timeline.h"
#include "io/labels/hypnogram_file.h"

namespace dormouse {

/// Puts together hypnograms of equal epochs that begin at these onsets, in seconds. An onset
/// between two epochs goes to the nearer. Each epoch keeps its stage, its flag and whether it is
/// manual.
Hypnogram join_hypnograms(const std::vector<Hypnogram>& parts, const std::vector<double>& onsets,
                          Index epochs);

/// Finds the one part that a label file is named after, as `hour3_scores.txt` is after `hour3.edf`.
std::optional<std::size_t> part_named_like(const Path& labels, const std::vector<Recording>& parts);

/// Warns of a person's labels that lie between two parts, where there is no signal to label.
void warn_of_labelled_gaps(const Hypnogram& labels, const Path& path,
                           const std::vector<Recording>& parts, const Timeline& timeline);

/// Reads the labels of one recording from several files, and gives one for each epoch of `whole`.
/// - Files with start times of their own are placed by those.
/// - Otherwise, if each belongs to one of the recording's `parts`, it starts where that part does.
/// - Otherwise they follow each other in the order of their names, and must fill the recording.
Hypnogram read_joined_labels(const std::vector<Path>& files, const LabelOptions& options,
                             const Recording& whole, const std::vector<Recording>& parts,
                             const Timeline& timeline);

}  // namespace dormouse
