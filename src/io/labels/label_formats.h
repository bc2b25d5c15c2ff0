#pragma once

// The readers behind `read_label_file`. Each gives nothing for a file of another format.

#include <functional>
#include <optional>
#include <string_view>

#include "io/labels/hypnogram_file.h"
#include "io/labels/row_times.h"
#include "io/labels/stage_codes.h"

namespace dormouse {

/// With `alone`, these give nothing for a file that holds signals too.
std::optional<LabelFile> read_accusleep_labels(const Path& path, const LabelOptions& options,
                                               bool alone);
std::optional<LabelFile> read_edf_labels(const Path& path, const LabelOptions& options, bool alone);

struct LabelText {
  const Path& path;
  std::string_view text;
  const LabelOptions& options;
};

std::optional<LabelFile> read_bids_events(const LabelText& labels);
std::optional<LabelFile> read_sirenia_list(const LabelText& labels);
std::optional<LabelFile> read_sirenia_table(const LabelText& labels);
std::optional<LabelFile> read_faster2_stages(const LabelText& labels);
std::optional<LabelFile> read_sleepsign_stages(const LabelText& labels);
/// Visbrain's and Somnotate's.
std::optional<LabelFile> read_stage_durations(const LabelText& labels);
/// Any table with a column named like one of stages, such as AccuSleePy's.
std::optional<LabelFile> read_stage_table(const LabelText& labels);
/// A plain column, or one after an index or a time, such as SPINDLE's.
std::optional<LabelFile> read_headerless_labels(const LabelText& labels);

/// What SleepSign writes beside W, NR and R.
inline constexpr const char* kSleepSignCodes =
    "RW=Wake,Wa=Wake*,Ws=Wake*,Wb=Wake*,Na=NREM*,Nb=NREM*,Ra=REM*,Rb=REM*,M=Artifact,no=Unscored";

/// What those formats share that have a label for each epoch.
struct EpochFormat {
  std::string name;
  std::string codes;                     ///< its own, as for `parse_codes`
  std::optional<double> stated_seconds;  ///< by the file, other than in the times of its rows
  std::optional<double> usual_seconds;   ///< when neither the file nor the user says
};

struct EpochLabels {
  std::vector<std::string> texts;
  std::function<std::string(Index)> place;  ///< of each text, for messages
  RowTimes times;                           ///< with no `epochs`, the labels are consecutive
  std::vector<float> confidence;            ///< may be empty
};

LabelFile lay_epochs(const EpochLabels& labels, const EpochFormat& format, const Path& path,
                     const LabelOptions& options);

/// A column of a table, which must outlive the result. A last label that is cut off is dropped.
EpochLabels labels_in(Table& table, Index column, const TimeColumns& times,
                      const EpochFormat& format, const LabelOptions& options);

/// The column that the user named, if it is there, or else the first of `usual`.
std::optional<Index> stage_column(const Table& table, const Path& path, const LabelOptions& options,
                                  std::initializer_list<std::string_view> usual);

/// Drops the last row if the file ends within its label.
void drop_cut_label(Table& table, Index column, const LabelDecoder& decoder);

}  // namespace dormouse
