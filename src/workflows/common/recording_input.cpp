#include "workflows/common/recording_input.h"

#include "config/settings.h"
#include "core/diagnostics.h"
#include "core/error.h"
#include "features/quality/signal_quality.h"
#include "models/model.h"

namespace dormouse::workflows {

PreparedRecording prepare_recording(RecordingSource source) {
  const DiagnosticScope scope(source.name());
  if (const auto& seconds = source.label_options.epoch_seconds;
      seconds && !kEpochSeconds.holds(*seconds)) {
    refuse("--epoch must be a number{}, but is '{}'", kEpochSeconds.describe(), *seconds);
  }
  if (source.holds_band_powers()) {
    const double seconds = table_epoch_seconds(source).value_or(kDefaultEpochSeconds);
    return {source, OpenRecording(source.on_epochs(seconds), false).signal().duration_seconds()};
  }
  source.content = std::make_shared<const RecordingFile>(
      open_recording_file(source.signal, source.read_options));
  return {source, source.content->duration_seconds};
}

std::optional<double> table_epoch_seconds(const RecordingSource& source) {
  if (source.row_seconds) return source.row_seconds;
  if (source.label_options.epoch_seconds) return source.label_options.epoch_seconds;
  return band_table_epoch_seconds(source.signal, source.columns);
}

OpenRecording open_for(const Model& model, const RecordingSource& source) {
  const double epoch_seconds = model.epoch_seconds();
  OpenRecording opened =
      open_checked(source.on_epochs(epoch_seconds, model.known_stages()), model.needs_emg());
  const Recording& recording = opened.signal();
  const Index epochs = recording.epochs(epoch_seconds);
  const double left = recording.duration_seconds() - epochs * epoch_seconds;
  // A remainder of one sample comes from rounding, and is not worth a note.
  constexpr double kRoundingSamples = 1.5;
  if (recording.eeg && epochs > 0 && left * recording.eeg->info().rate > kRoundingSamples) {
    note("{}: the last {:.3g} s are less than an epoch, and are left out", recording.name, left);
  }
  return opened;
}

}  // namespace dormouse::workflows
