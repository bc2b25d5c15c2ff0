#include "io/edf/writer.h"

#include <edflib.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "core/clock.h"
#include "core/error.h"

namespace dormouse {
namespace {

constexpr int kDigitalRange = 32767;  // It is the same on both sides, so that zero is exact.

/// EDFlib keeps one table of open files for the process.
std::mutex library_mutex;

class OpenEdf {
 public:
  OpenEdf(const Path& path, int signals) {
    const std::lock_guard guard(library_mutex);
    handle_ = edfopen_file_writeonly(path.c_str(), EDFLIB_FILETYPE_EDFPLUS, signals);
  }
  ~OpenEdf() {
    const std::lock_guard guard(library_mutex);
    if (handle_ >= 0) edfclose_file(handle_);
  }
  OpenEdf(const OpenEdf&) = delete;
  OpenEdf& operator=(const OpenEdf&) = delete;

  int handle() const { return handle_; }

 private:
  int handle_;
};

void check(bool succeeded, const Path& path) {
  if (!succeeded) {
    throw std::runtime_error(path.string() + ": cannot be written. Check the space on the disk");
  }
}

/// Finds the shortest data record that holds a whole number of samples of every channel.
int record_seconds(const Path& path, const std::vector<EdfOutputChannel>& channels) {
  constexpr int kMaxRecordSeconds = 60;  // EDFlib allows no more.
  for (int seconds = 1; seconds <= kMaxRecordSeconds; ++seconds) {
    const auto whole = [&](const EdfOutputChannel& output) {
      return std::abs(std::remainder(output.channel->info().rate * seconds, 1)) < 1e-9;
    };
    if (std::ranges::all_of(channels, whole)) return seconds;
  }
  refuse("{}: EDF cannot store a rate of {} Hz. Choose one with at most one decimal", path.string(),
         channels.front().channel->info().rate);
}

bool describe_signal(int handle, int signal, const EdfOutputChannel& output, int record_samples) {
  const ChannelInfo& info = output.channel->info();
  return edf_set_samplefrequency(handle, signal, record_samples) == 0 &&
         edf_set_physical_maximum(handle, signal, output.range) == 0 &&
         edf_set_physical_minimum(handle, signal, -output.range) == 0 &&
         edf_set_digital_maximum(handle, signal, kDigitalRange) == 0 &&
         edf_set_digital_minimum(handle, signal, -kDigitalRange) == 0 &&
         edf_set_label(handle, signal, info.name.c_str()) == 0 &&
         edf_set_physical_dimension(handle, signal, info.unit.c_str()) == 0;
}

bool set_start(int handle, const Moment& start) {
  const auto clock = static_cast<int>(std::fmod(start.clock_seconds, kSecondsPerDay));
  const bool fits = start.date && start.date->year >= 1985 && start.date->year <= 2084;
  const auto [year, month, day] = fits ? *start.date : kUnknownEdfDate;
  return edf_set_startdatetime(handle, year, month, day, clock / 3600, clock / 60 % 60,
                               clock % 60) == 0;
}

/// Hands out a channel record by record, reading many records at a time.
class RecordSource {
 public:
  RecordSource(EdfOutputChannel output, Index record_samples)
      : output_(std::move(output)),
        block_(std::max<Index>(1, (1 << 16) / record_samples) * record_samples),
        record_(record_samples) {}

  short* next() {
    const Index within = position_ % std::ssize(block_);
    if (within == 0) {
      const Index left = output_.channel->info().samples - position_;
      const Index count = std::clamp<Index>(left, 0, std::ssize(block_));
      if (count > 0) output_.channel->read(position_, std::span(block_).first(count));
      std::fill(block_.begin() + count, block_.end(), 0.0F);
    }
    const double gain = kDigitalRange / output_.range;
    for (Index i = 0; i < std::ssize(record_); ++i) {
      const double value = std::isnan(block_[within + i]) ? 0 : block_[within + i] * gain;
      const double clipped = std::clamp<double>(value, -kDigitalRange, kDigitalRange);
      record_[i] = static_cast<short>(clipped + std::copysign(0.5, clipped));
    }
    position_ += std::ssize(record_);
    return record_.data();
  }

 private:
  EdfOutputChannel output_;
  std::vector<float> block_;
  std::vector<short> record_;
  Index position_ = 0;
};

/// EDFlib does not report a failure of its last writes, but its reader checks the file's length.
bool is_complete(const Path& path, Index records) {
  const std::lock_guard guard(library_mutex);
  const auto header = std::make_unique<edf_hdr_struct>();
  if (edfopen_file_readonly(path.c_str(), header.get(), EDFLIB_DO_NOT_READ_ANNOTATIONS) != 0) {
    return false;
  }
  edfclose_file(header->handle);
  return header->datarecords_in_file == records;
}

}  // namespace

void write_edf(const Path& path, const std::vector<EdfOutputChannel>& channels,
               const Moment& start) {
  ensure(!channels.empty(), "a channel to write");
  const int seconds = record_seconds(path, channels);
  Index records = 0;
  AtomicOutput output(path);
  {
    const OpenEdf file(output.temporary(), static_cast<int>(channels.size()));
    check(file.handle() >= 0, path);
    ensure(set_start(file.handle(), start) &&
               edf_set_datarecord_duration(file.handle(), seconds * 100'000) == 0,
           "a start time and record length that EDF can hold");
    if (start == Moment()) edf_set_recording_additional(file.handle(), kTrueMidnightMark);
    std::vector<RecordSource> sources;
    for (int signal = 0; signal < std::ssize(channels); ++signal) {
      const ChannelInfo& info = channels[signal].channel->info();
      const auto samples = static_cast<int>(std::lround(info.rate * seconds));
      ensure(channels[signal].range > 0 &&
                 describe_signal(file.handle(), signal, channels[signal], samples),
             "a channel that EDF can hold");
      records = std::max(records, (info.samples + samples - 1) / samples);
      sources.emplace_back(channels[signal], samples);
    }
    ensure(records > 0, "samples to write");
    for (Index record = 0; record < records; ++record) {
      for (RecordSource& source : sources) {
        check(edfwrite_digital_short_samples(file.handle(), source.next()) == 0, path);
      }
    }
  }
  check(is_complete(output.temporary(), records), path);
  output.commit();
}

void write_edf_annotations(const Path& path, const std::vector<EdfAnnotation>& annotations,
                           const Moment& start) {
  constexpr std::size_t kMaxAnnotationBytes = 40;  // EDFlib writes no more of a text.
  constexpr double kTicksPerSecond = 1e4;
  AtomicOutput output(path);
  {
    const OpenEdf file(output.temporary(), 0);
    check(file.handle() >= 0, path);
    ensure(set_start(file.handle(), start), "a start time that EDF can hold");
    for (const auto& [onset, duration, text] : annotations) {
      if (text.size() > kMaxAnnotationBytes) {
        refuse("{}: '{}' is too long for an annotation. Shorten the name", path.string(), text);
      }
      check(edfwrite_annotation_utf8(file.handle(), std::llround(onset * kTicksPerSecond),
                                     std::llround(duration * kTicksPerSecond), text.c_str()) == 0,
            path);
    }
  }
  // EDFlib writes a data record for each annotation.
  check(is_complete(output.temporary(), std::ssize(annotations)), path);
  output.commit();
}

}  // namespace dormouse
