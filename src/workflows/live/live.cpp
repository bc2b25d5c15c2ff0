#include "workflows/live/live.h"

#include <utility>

#include "core/diagnostics.h"
#include "core/error.h"
#include "io/labels/hypnogram_file.h"
#include "io/streams/sample_stream.h"
#include "models/import/accusleep.h"
#include "models/live/live_model.h"

namespace dormouse::workflows {
namespace {

constexpr Range kLiveRates{.low = 1, .high = 1e6};
constexpr Range kWarmUpSeconds{.low = 60, .high = 12 * 3600};

void check_range(const char* flag, std::optional<double> value, const Range& range) {
  if (value && !range.holds(*value))
    refuse("{} must be a number{}, but is '{}'", flag, range.describe(), *value);
}

Recording paired_layout(const LiveRequest& request) {
  if (!request.rate) refuse("the signal's sampling rate is needed. Give it with --rate HZ");
  check_range("--rate", request.rate, kLiveRates);
  return layout_with("the live signal", *request.rate, request.rate);
}

}  // namespace

void declare_live(Arguments& arguments, LiveRequest& request) {
  arguments.group("The model and the animal");
  arguments.text("--model", "MODEL", request.model.name, "A model file (default: general)");
  arguments.path("--calibration", "FILE", request.calibration,
                 "From `dormouse calibrate` on an earlier recording of the animal");
  arguments.number("--warm-up", "SECONDS", request.warm_up_seconds, kWarmUpSeconds,
                   "With no calibration, get to know the animal this long (default: 600)");
  arguments.number("--epoch", "SECONDS", request.epoch_seconds, kEpochSeconds,
                   "The epoch length for general (default: the calibration's, or 4)");
  arguments.group("The signal");
  arguments.number("--rate", "HZ", request.rate, kLiveRates, "The sampling rate");
}

PreparedLive::PreparedLive(const LiveRequest& request) {
  check_range("--warm-up", request.warm_up_seconds, kWarmUpSeconds);
  check_range("--epoch", request.epoch_seconds, kEpochSeconds);
  const std::string& name = request.model.name;
  std::optional<double> seconds = request.epoch_seconds;
  model = open_model(request.model, seconds);
  if (request.model.is_untrained()) {
    if (!model->is_ready_made())
      refuse("--model {}: this is not trained yet. Make a model file with `dormouse train`", name);
    if (!seconds && !request.calibration.empty()) {
      seconds = read_calibration(request.calibration, model->epoch_seconds()).epoch_seconds;
      model = open_model(request.model, seconds);
    }
  }
  if (seconds && !same_epoch_length(*seconds, model->epoch_seconds()))
    refuse("{}: this model scores epochs of {:g} s. Leave out --epoch", name,
           model->epoch_seconds());
  if (!request.calibration.empty() && !model->takes_calibration())
    refuse("{}: this model takes no calibration. Leave out --calibration", name);
  needs_emg = model->needs_emg();
  can_lack_emg = model->can_lack_emg();
}

std::string LiveEpochs::rows() const { return format_event_rows(hypnogram, first); }

Live::Live(const LiveRequest& request)
    : Live(request, PreparedLive(request), paired_layout(request)) {
  is_paired_ = true;
}

Live::Live(const LiveRequest& request, const PreparedLive& prepared, const Recording& layout)
    : model_(prepared.model) {
  LiveOptions options{.warm_up_seconds = request.warm_up_seconds.value_or(kDefaultWarmUpSeconds)};
  if (!request.calibration.empty()) {
    options.calibration = read_calibration(request.calibration, epoch_seconds());
    options.calibration->is_from_file = true;
  }
  live_ = std::make_unique<LiveModel>(*model_, layout, options);
  introduce(*model_);
  if (delay_seconds() > 0) {
    note("{} looks at what follows an epoch, so each answer comes {:g} s after its epoch ends",
         request.model.name, delay_seconds());
  }
  if (!live_->is_warming_up()) return;
  warm_up_seconds_ = options.warm_up_seconds;
  note("The first {:g} s are a warm-up, and are left unscored{}", warm_up_seconds_,
       model_->takes_calibration() ? ". It goes on, to half an hour at most, until two stages have "
                                     "been seen. With --calibration, scoring starts at once"
                                   : "");
}

Live::~Live() = default;

double Live::epoch_seconds() const { return model_->epoch_seconds(); }
const Stages& Live::classes() const { return model_->classes(); }
double Live::delay_seconds() const { return LiveModel::delay_of(*model_) * epoch_seconds(); }

std::string Live::header() const {
  return format_events(
      {.reasons = {""}, .classes = classes(), .probabilities = Matrix(1, std::ssize(classes()))});
}

LiveEpochs Live::push(std::span<const float> eeg, std::span<const float> emg) {
  if (has_ended_) refuse("the live signal has ended. Start a new scorer for more");
  if (is_paired_ && eeg.size() != emg.size()) {
    refuse("{} samples of EEG came with {} of EMG. Give as many of each, with NaN for lost ones",
           eeg.size(), emg.size());
  }
  LiveEpochs epochs{.first = live_->answered()};
  has_ended_ = true;  // It stays so if the signal is refused halfway.
  epochs.hypnogram = live_->push(eeg, emg);
  has_ended_ = false;
  return epochs;
}

LiveEpochs Live::finish() {
  LiveEpochs epochs{.first = live_->answered(), .hypnogram = {.classes = classes()}};
  if (!std::exchange(has_ended_, true)) epochs.hypnogram = live_->finish();
  return epochs;
}

}  // namespace dormouse::workflows
