#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/inputs.h"
#include "cli/output.h"
#include "cli/summary_output.h"
#include "core/error.h"

namespace dormouse::cli {
namespace {

class Summarize final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.texts("HYPNOGRAM", "FILE", files_, "Label files or results of scoring").required =
        true;
    arguments.flag("--hourly", hourly_, "Give a table or CSV rows for each hour too");
    arguments.texts("--recording", "FILE", recordings_,
                    "Its recording, for the start time and mean spectra; once for each hypnogram");
    arguments.text("--spectra", "FILE.csv", spectra_file_, "Write the mean spectra there");
    arguments.flag("--csv", csv_, "Print CSV in place of a table");
    arguments.json(json_);
    recording_flags_.declare(arguments);
    label_flags_.declare(arguments);
    arguments.threads();
    arguments.force(force_);
  }

  void run() override {
    check_usage();
    std::vector<LabelFile> labels;
    std::vector<std::optional<Recording>> recordings;
    Stages stages = {kWake, kNrem, kRem};
    for (std::size_t i = 0; i < files_.size(); ++i) {
      labels.push_back(read_label_file(files_[i], label_flags_.options));
      recordings.emplace_back();
      if (!recordings_.empty()) recordings.back() = open(recordings_[i], files_[i], labels.back());
      for (const Stage& stage : distinct_stages(labels.back().hypnogram.stages))
        stages.push_back(stage);
      stages = distinct_stages(stages);
    }
    std::vector<FileSummary> summaries;
    summaries.reserve(files_.size());
    for (std::size_t i = 0; i < files_.size(); ++i) {
      summaries.push_back(summary_of(files_[i], labels[i], recordings[i], stages));
    }

    if (!spectra_file_.empty()) write_file(spectra_file_, spectra_csv(summaries));
    if (json_) return print_json(summaries_json(summaries));
    print(csv_ ? summaries_csv(summaries, hourly_) : summaries_table(summaries, hourly_));
  }

 private:
  void check_usage() const {
    if (csv_ && json_) refuse("give only one of --csv and --json");
    if (!recordings_.empty() && recordings_.size() != files_.size()) {
      refuse(
          "there are {} hypnograms and {} recordings. Give --recording once for each, in the same "
          "order",
          files_.size(), recordings_.size());
    }
    if (spectra_file_.empty()) return;
    if (recordings_.empty()) refuse("--spectra needs the signal. Give it with --recording");
    check_output(spectra_file_, force_);
    for (const std::string& input : files_) check_not_input(spectra_file_, input);
    for (const std::string& input : recordings_) check_not_input(spectra_file_, input);
  }

  /// Refuses a recording that the labels cannot be of.
  Recording open(const Path& path, const Path& labels_path, const LabelFile& labels) const {
    const double seconds = labels.hypnogram.epoch_seconds;
    ReadOptions options = recording_flags_.options;
    options.needs_emg = false;
    Recording recording = recording_flags_.is_table(path)
                              ? recording_flags_.open_table(path, seconds)
                              : open_recording(path, options);
    if (recording.table && !spectra_file_.empty()) {
      refuse("{}: --spectra needs the signal, and this is a table of band powers", recording.name);
    }
    fit_labels(labels, labels_path, recording.epochs(seconds), recording.name,
               recording.start_seconds);
    return recording;
  }

  FileSummary summary_of(const std::string& file, const LabelFile& labels,
                         const std::optional<Recording>& recording, const Stages& stages) const {
    const Hypnogram& hypnogram = labels.hypnogram;
    const auto over = [&](const Period& period) {
      const Index first = period.stretches.empty() ? 0 : period.stretches.front().first;
      return PeriodSummary{period.name, static_cast<double>(first) * hypnogram.epoch_seconds,
                           summarize(hypnogram, stages, period)};
    };
    FileSummary summary{.file = file,
                        .epoch_seconds = hypnogram.epoch_seconds,
                        .start_seconds = recording ? recording->start_seconds
                                                   : recording_flags_.options.start_seconds,
                        .whole = over(whole_period(hypnogram))};
    if (!summary.start_seconds) summary.start_seconds = labels.start_seconds;
    for (const Period& hour : hourly_periods(hypnogram)) summary.hours.push_back(over(hour));
    if (const auto& lights = recording_flags_.lights) {
      if (!summary.start_seconds) {
        refuse(
            "{}: --lights needs the clock time of the first epoch. Give --start TIME, or "
            "--recording",
            file);
      }
      for (const Period& period : light_periods(hypnogram, *summary.start_seconds, *lights)) {
        summary.lights.push_back(over(period));
      }
    }
    if (recording && recording->eeg) {
      summary.spectra = stage_spectra(*recording->eeg, hypnogram, stages);
      summary.signal_unit = recording->eeg->info().unit;
    }
    return summary;
  }

  std::vector<std::string> files_;
  std::vector<std::string> recordings_;
  std::string spectra_file_;
  RecordingFlags recording_flags_;
  LabelFlags label_flags_;
  bool hourly_ = false;
  bool csv_ = false;
  bool json_ = false;
  bool force_ = false;
};

}  // namespace

CommandPtr make_summarize() { return std::make_unique<Summarize>(); }

}  // namespace dormouse::cli
