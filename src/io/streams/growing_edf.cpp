#include <algorithm>
#include <chrono>
#include <cmath>
#include <thread>
#include <utility>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/edf/decoder.h"
#include "io/recordings/channel_choice.h"
#include "io/streams/sample_stream.h"

namespace dormouse {
namespace {

constexpr std::chrono::milliseconds kPollInterval{2};
/// A file that is complete, and has not changed for this many seconds, is not being written.
constexpr double kIdleSeconds = 10;

double seconds_since_written(const Path& path) {
  std::error_code ignored;
  return std::chrono::duration<double>(std::filesystem::file_time_type::clock::now() -
                                       last_write_time(path, ignored))
      .count();
}

class GrowingEdf final : public SampleStream {
 public:
  GrowingEdf(const Path& path, const ReadOptions& options, std::optional<double> wait_seconds)
      : file_(path), ends_by_itself_(!wait_seconds) {
    constexpr double kFirstRecordSeconds = 120;
    while (awaits_first_record(file_) &&
           seconds_since_written(path) < wait_seconds.value_or(kFirstRecordSeconds))
      std::this_thread::sleep_for(kPollInterval);
    const auto quiet = DiagnosticScope::quiet();  // Its header is not meant to be complete yet.
    const std::optional<EdfHeader> header = read_edf_header(file_);
    if (!header) {
      refuse(
          "{}: only EDF and BDF can be followed as they grow. Pipe other signal to standard input",
          path.string());
    }
    header_ = *header;
    const RecordingFile whole = open_recording_file(path, options);
    layout_ = choose_channels(path, whole, options);
    std::vector<EdfSignal> channels = header_.signals;
    std::erase_if(channels, [](const EdfSignal& signal) {
      return signal.is_annotations() || signal.record_samples == 0;
    });
    const ChannelChoice choice = find_channels(path, whole, options);
    signals_ = {channels.at(choice.eeg)};
    if (choice.emg) signals_.push_back(channels.at(*choice.emg));
    first_onset_ = edf_record_onset(file_, header_, 0).value_or(0);
  }

  const Recording& layout() const override { return layout_; }
  double seconds_per_delivery() const override { return header_.record_seconds; }

  std::optional<FreshSamples> read() override {
    // The header is read first, as a writer fills in the count only after the last record.
    const Index stated = stated_edf_records(file_);
    const Index present = (file_.size() - header_.data_offset) / header_.record_bytes;
    if (present < record_ || (present == record_ && is_replaced())) {
      refuse("{}: the file was replaced or cut short. Start again on the new recording",
             layout_.name);
    }
    // A writer that keeps the count up to date is off by a record at most.
    is_open_ended_ = is_open_ended_ || stated <= 0 || stated > present + 1;
    if (present > record_) return next_record();
    const double idle = seconds_since_written(file_.path());
    if (present > idle_at_) longest_pause_ = std::max(longest_pause_, std::exchange(pause_, 0));
    idle_at_ = present;
    pause_ = idle;
    if (ends_by_itself_ && stated == present && idle > seconds_to_finish(present)) return {};
    std::this_thread::sleep_for(kPollInterval);
    return FreshSamples();
  }

 private:
  bool is_replaced() const {
    std::error_code error;
    const auto size = file_size(file_.path(), error);
    return !error && std::cmp_not_equal(size, file_.size()) &&
           size == file_size(file_.path(), error);
  }

  /// Says how long a file whose count of records is right must rest before it counts as finished.
  /// Some writers fill the count in now and then, so that alone does not tell.
  double seconds_to_finish(Index records) const {
    constexpr double kPausesToFinish = 3;
    if (is_open_ended_) return kPausesToFinish * std::max(longest_pause_, header_.record_seconds);
    return records == header_.records ? kIdleSeconds + header_.record_seconds : INFINITY;
  }

  /// Gives the next record, or a part of the gap before it as missing signal.
  FreshSamples next_record() {
    constexpr double kJitterSeconds = 0.01;  // A smaller gap is rounding in the stated times.
    constexpr double kMaxGapSeconds = 7 * kSecondsPerDay;
    const double length = header_.record_seconds;
    const auto onset = edf_record_onset(file_, header_, record_);
    const double gap = onset ? *onset - first_onset_ - seconds_ : 0;
    const bool keeps_time = header_.format.ends_with("+D");
    if (gap > kMaxGapSeconds || (keeps_time && gap < -length / 2)) {
      refuse("{}: data record {} does not follow the one before. Check the recorder's clock",
             layout_.name, record_ + 1);
    }
    // As in a finished file, one that is marked as continuous has a gap only if it is a large one.
    is_in_gap_ = gap >= (keeps_time || is_in_gap_ ? kJitterSeconds : length / 2);
    const double end = seconds_ + (is_in_gap_ ? std::min(gap, length) : length);
    // One spare byte lets the last sample of a BDF be decoded.
    std::vector<std::byte> bytes(header_.record_bytes + 1);
    if (!is_in_gap_) {
      file_.read(header_.data_offset + record_++ * header_.record_bytes,
                 std::span(bytes).first(header_.record_bytes));
    }
    FreshSamples fresh;
    for (const EdfSignal& signal : signals_) {
      std::vector<float>& samples = &signal == signals_.data() ? fresh.eeg : fresh.emg;
      const double rate = signal.record_samples / length;
      samples.assign(is_in_gap_ ? std::llround(end * rate) - std::llround(seconds_ * rate)
                                : signal.record_samples,
                     NAN);
      if (!is_in_gap_) EdfDecoder(header_, signal).decode(&bytes[signal.record_offset], samples);
    }
    // A clock that runs fast makes the records overlap, and the later one gives way.
    const double overlap = keeps_time && gap <= -kJitterSeconds ? -gap : 0;
    for (const EdfSignal& signal : signals_) {
      std::vector<float>& samples = &signal == signals_.data() ? fresh.eeg : fresh.emg;
      const double rate = signal.record_samples / length;
      const Index extra = std::llround(end * rate) - std::llround((end - overlap) * rate);
      samples.erase(samples.begin(), samples.begin() + std::min(extra, std::ssize(samples)));
    }
    seconds_ = end - overlap;
    return fresh;
  }

  RandomAccessFile file_;
  bool ends_by_itself_;
  EdfHeader header_;  ///< as it was at first
  Recording layout_;
  std::vector<EdfSignal> signals_;  ///< the EEG, and any EMG
  double first_onset_ = 0;
  Index record_ = 0;    ///< the next to read
  double seconds_ = 0;  ///< So much has been given, with gaps.
  Index idle_at_ = 0;   ///< There were so many records when it last had nothing to read.
  double pause_ = 0;    ///< The writer had then rested so many seconds.
  double longest_pause_ = 0;
  bool is_in_gap_ = false;
  bool is_open_ended_ =
      false;  ///< The count in the header has not been that of the records so far.
};

}  // namespace

std::unique_ptr<SampleStream> open_growing_edf(const Path& path, const ReadOptions& options,
                                               std::optional<double> wait_seconds) {
  check_input(path, "recording");
  return std::make_unique<GrowingEdf>(path, options, wait_seconds);
}

}  // namespace dormouse
