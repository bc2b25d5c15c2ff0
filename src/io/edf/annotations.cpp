#include "io/edf/annotations.h"

#include <algorithm>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/label_grid.h"
#include "io/text/cells.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

/// Bounds the memory that the annotations of one data record can claim.
constexpr Index kMaxRecordBytes = 1 << 20;
constexpr char kEndOfText = '\x14';
constexpr char kBeforeDuration = '\x15';

class AnnotationParser {
 public:
  explicit AnnotationParser(std::string source) : source_(std::move(source)) {}

  /// Each entry is an onset, perhaps a duration, and texts. It ends with a zero byte.
  void add_record(std::string_view bytes) {
    while (!bytes.empty()) {
      const std::size_t end = std::min(bytes.find('\0'), bytes.size());
      if (end > 0) add_entry(split(bytes.substr(0, end), kEndOfText));
      bytes.remove_prefix(std::min(bytes.find_first_not_of('\0', end), bytes.size()));
    }
  }

  std::vector<EdfAnnotation> finish() {
    if (malformed_ > 0)
      warn("malformed-annotations", "{}: {} annotations are malformed, and left out", source_,
           malformed_);
    return std::move(annotations_);
  }

 private:
  void add_entry(const std::vector<std::string>& parts) {
    const std::vector<std::string> times = split(parts[0], kBeforeDuration);
    const auto onset = parse_decimal(times[0]);
    const auto duration = times.size() > 1 && !times[1].empty() ? parse_decimal(times[1]) : 0;
    if (!onset || !duration || parts.size() < 2) {
      ++malformed_;
      return;
    }
    // The first entry, if it has no text, tells how long after the header's time the file starts.
    if (!origin_) origin_ = parts[1].empty() ? *onset : 0;
    for (std::size_t i = 1; i < parts.size(); ++i) {
      if (trim(parts[i]).empty()) continue;
      if (std::ssize(annotations_) == kMaxLabelEpochs) {
        refuse("{}: it holds more than {} annotations. Export fewer", source_, kMaxLabelEpochs);
      }
      annotations_.push_back({*onset - *origin_, *duration, as_utf8(trim(parts[i]))});
    }
  }

  std::string source_;
  std::optional<double> origin_;
  Index malformed_ = 0;
  std::vector<EdfAnnotation> annotations_;
};

}  // namespace

std::vector<EdfAnnotation> read_edf_annotations(const RandomAccessFile& file,
                                                const EdfHeader& header) {
  std::vector<EdfSignal> signals = header.signals;
  std::erase_if(signals, [](const EdfSignal& signal) {
    return !signal.is_annotations() || signal.record_samples == 0;
  });
  AnnotationParser parser(file.path().string());
  std::string bytes;
  for (Index record = 0; record < header.records && !signals.empty(); ++record) {
    for (const EdfSignal& signal : signals) {
      const Index size = signal.record_samples * header.sample_bytes;
      // A file without signals may keep all its annotations in one record.
      if (size > kMaxRecordBytes * (header.records == 1 ? 16 : 1)) {
        refuse("{}: a data record holds {} bytes of annotations, which is too large. Export fewer",
               file.path().string(), size);
      }
      bytes.resize(size);
      file.read(header.data_offset + record * header.record_bytes + signal.record_offset,
                std::as_writable_bytes(std::span(bytes)));
      parser.add_record(bytes);
    }
  }
  return parser.finish();
}

}  // namespace dormouse
