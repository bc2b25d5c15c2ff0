#pragma once

// The readers behind `read_label_file`. Each gives nothing for a file of another format.

#include <functional>
#include <optional>
#include <string_view>

#include "io/labels/hypnogram_file.h"
#include "io/labels/row_times.h"
#include "io/labels/stage_codes.h"

namespace dormouse {

/// A text whose labels have not begun after this many lines is of another format.
inline constexpr Index kMaxTitleLines = 200;

/// The readers of binary files. With `alone`, they give nothing for a file that holds signals too.
std::optional<LabelFile> read_mat_labels(const Path& path, const LabelOptions& options, bool alone);
std::optional<LabelFile> read_npy_labels(const Path& path, const LabelOptions& options, bool alone);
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
/// Reads the files of Visbrain and Somnotate, which have a row for each bout.
std::optional<LabelFile> read_stage_durations(const LabelText& labels);
/// Reads the .hyp of Elan and Visbrain, which has a header and then a digit on each line.
std::optional<LabelFile> read_elan_hypnogram(const LabelText& labels);
/// Reads a column of digits that Visbrain explains in a NAME_description.txt beside it.
std::optional<LabelFile> read_described_digits(const LabelText& labels);
/// Reads any table with a column that is named like a column of stages, such as AccuSleePy's.
std::optional<LabelFile> read_stage_table(const LabelText& labels);
/// Reads a plain column, or one after an index or a time, such as SPINDLE's.
std::optional<LabelFile> read_headerless_labels(const LabelText& labels);

/// Tells whether a name, as its `folded_header`, is a usual one for a column of stages.
bool is_stage_header(std::string_view name);

/// Names the remark in a Visbrain file that keeps the true stage of a row, where Visbrain has no
/// name for it. The remark holds only as long as the row's name and end stay as they were written.
std::string true_stage_key(const std::string& written_name, double end_seconds);

/// What SleepSign writes beside W, NR and R.
inline constexpr const char* kSleepSignCodes =
    "RW=Wake,Wa=Wake*,Ws=Wake*,Wb=Wake*,Na=NREM*,Nb=NREM*,Ra=REM*,Rb=REM*,M=Artifact,no=Unscored";

/// Describes a format that has a label for each epoch.
struct EpochFormat {
  std::string name;
  std::string codes;                     ///< The format's own codes, as for `parse_codes`.
  std::optional<double> stated_seconds;  ///< An epoch length that the file's header states.
  std::optional<double> usual_seconds;   ///< Taken when neither file nor user states one.
};

struct EpochLabels {
  std::vector<std::string> texts;
  std::function<std::string(Index)> place;  ///< Says where a text stands, for messages.
  RowTimes times;                           ///< With no `epochs`, the labels are consecutive.
  std::vector<float> confidence;            ///< Has a value for each text, or is empty.
};

/// Decodes the labels, settles their epoch length and lays them on the epochs that were asked for.
LabelFile lay_epochs(const EpochLabels& labels, const EpochFormat& format, const Path& path,
                     const LabelOptions& options);

/// Takes the labels from a column of a table, which must outlive the result. A last label that is
/// cut off is dropped.
EpochLabels labels_in(Table& table, Index column, const TimeColumns& times,
                      const EpochFormat& format, const LabelOptions& options);

/// Finds the column that the user named, if it is there, or else the first of `usual`.
std::optional<Index> stage_column(const Table& table, const Path& path, const LabelOptions& options,
                                  std::initializer_list<std::string_view> usual);

/// Drops the last row if the file ends within its label.
void drop_cut_label(Table& table, Index column, const LabelDecoder& decoder);

}  // namespace dormouse
