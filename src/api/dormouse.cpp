#include "api/dormouse.h"

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/parallel.h"
#include "core/version.h"
#include "workflows/common/option_values.h"
#include "workflows/common/recording_input.h"
#include "workflows/live/live.h"
#include "workflows/run.h"
#include "workflows/score.h"

namespace dormouse::api {
namespace {

/// Turns the library's own exception type, which is not exported, into the public one.
template <typename Work>
auto guarded(Work work) {
  try {
    return work();
  } catch (const dormouse::InputError& error) {
    throw InputError(error.what());
  }
}

RecordingSource source_from(const Path& path, const ReadOptions& options) {
  RecordingSource source{
      .signal = path,
      .read_options = {options.eeg, options.second_eeg, options.emg, options.rate, options.unit},
      .label_options = {.epoch_seconds = options.epoch_seconds}};
  if (!options.start.empty()) source.read_options.start = workflows::parse_start(options.start);
  if (!options.columns.empty()) workflows::set_columns(source, options.columns);
  return source;
}

workflows::ScoreRequest request_from(const workflows::ModelChoice& model, RecordingSource source,
                                     const ScoreOptions& options) {
  source.labels = options.labels;
  source.label_options.codes = options.codes;
  if (!options.stages.empty())
    source.label_options.own_stages = workflows::parse_own_stages(options.stages);
  workflows::ScoringSettings settings{.model = model,
                                      .calibration = options.calibration,
                                      .standardize = options.standardize,
                                      .min_bout_seconds = options.min_bout_seconds,
                                      .seed = options.seed};
  const auto set_limit = [&](const char* key, const std::optional<double>& value,
                             const char* field) {
    if (value) workflows::set_rejection(settings.reject, key, fmt::format("{}", *value), field);
  };
  set_limit("fraction", options.reject, "reject");
  set_limit("confidence", options.reject_below, "reject_below");
  set_limit("rem_factor", options.reject_rem, "reject_rem");
  if (!options.reject_flags.empty())
    workflows::set_rejection(settings.reject, "flags", options.reject_flags, "reject_flags");
  return {.recordings = {std::move(source)},
          .settings = std::move(settings),
          .rescore = options.rescore};
}

void add_warnings(const Warnings& own, std::vector<Warning>& all) {
  for (const auto& [code, message, recording, epochs] : own) {
    Warning& warning = all.emplace_back(Warning{code, message, recording});
    for (const Bout& run : epochs) warning.epochs.push_back({run.first, run.length});
  }
}

Hypnogram hypnogram_from(const workflows::HypnogramResult& result) {
  const dormouse::Hypnogram& scored = result.hypnogram;
  Hypnogram hypnogram{.epoch_seconds = scored.epoch_seconds,
                      .stages = names_of(scored.stages),
                      .confidence = scored.confidence,
                      .classes = names_of(scored.classes),
                      .events = result.text};
  for (Index epoch = 0; epoch < scored.epochs(); ++epoch) {
    const auto row = scored.probabilities.row(epoch);
    hypnogram.probabilities.emplace_back(row.begin(), row.end());
  }
  add_warnings(result.warnings, hypnogram.warnings);
  return hypnogram;
}

/// Does a step of live scoring, and adds what it warns of to `warnings`.
template <typename Step>
std::vector<LiveEpoch> live_epochs_of(Step step, std::vector<Warning>& warnings) {
  const DiagnosticScope scope;
  const auto [first, scored] = guarded(step);
  add_warnings(scope.warnings(), warnings);
  std::vector<LiveEpoch> epochs;
  for (Index i = 0; i < scored.epochs(); ++i) {
    const auto row = scored.probabilities.row(i);
    epochs.push_back({(first + i) * scored.epoch_seconds,
                      scored.stages[i].name(),
                      scored.confidence[i],
                      {row.begin(), row.end()},
                      scored.reasons[i]});
  }
  return epochs;
}

}  // namespace

struct Recording::Content : workflows::PreparedRecording {};

Recording Recording::read(const Path& path, const ReadOptions& options) {
  return guarded([&] {
    Recording recording;
    recording.content_ = std::make_shared<Content>(
        Content{workflows::prepare_recording(source_from(path, options))});
    return recording;
  });
}

Recording Recording::join(const std::vector<Path>& parts, const ReadOptions& options) {
  return guarded([&] {
    if (parts.empty()) refuse("there is no file to join. Give one or more");
    const RecordingSource source =
        workflows::one_source_for({parts.begin(), parts.end()}, source_from({}, options), true);
    Recording recording;
    recording.content_ = std::make_shared<Content>(Content{workflows::prepare_recording(source)});
    return recording;
  });
}

double Recording::duration_seconds() const { return content_->duration_seconds; }

struct Model::Content : workflows::PreparedModel {};

Model Model::load(const Path& path) { return preset(path.string()); }

Model Model::preset(const std::string& name, const std::vector<std::string>& assignments) {
  return guarded([&] {
    Model model;
    model.content_ =
        std::make_shared<Content>(Content{workflows::prepare_model({name, assignments})});
    return model;
  });
}

double Model::epoch_seconds() const { return content_->epoch_seconds; }
std::vector<std::string> Model::classes() const { return names_of(content_->classes); }

Hypnogram Model::score(const Recording& recording, const ScoreOptions& options) const {
  return guarded([&] {
    const auto results =
        workflows::score(request_from(content_->choice, recording.content_->source, options));
    workflows::throw_if_refused(results, "scored");
    return hypnogram_from(results.front());
  });
}

struct Live::Content : workflows::Live {
  using workflows::Live::Live;
  std::vector<Warning> warnings;
};

Live::Live(const Model& model, const LiveOptions& options) {
  const DiagnosticScope scope;
  content_ = guarded([&] {
    return std::make_unique<Content>(
        workflows::LiveRequest{model.content_->choice, options.calibration, options.rate,
                               options.epoch_seconds, options.warm_up_seconds});
  });
  add_warnings(scope.warnings(), content_->warnings);
}

Live::~Live() = default;
Live::Live(Live&&) noexcept = default;
Live& Live::operator=(Live&&) noexcept = default;

double Live::epoch_seconds() const { return content_->epoch_seconds(); }
double Live::delay_seconds() const { return content_->delay_seconds(); }
double Live::warm_up_seconds() const { return content_->warm_up_seconds(); }
const std::vector<Warning>& Live::warnings() const { return content_->warnings; }

std::vector<LiveEpoch> Live::push(const float* eeg, const float* emg, std::size_t count) {
  return live_epochs_of([&] { return content_->push({eeg, count}, {emg, count}); },
                        content_->warnings);
}

std::vector<LiveEpoch> Live::finish() {
  return live_epochs_of([&] { return content_->finish(); }, content_->warnings);
}

Path run_experiment(const Path& experiment, const Path& folder,
                    const std::vector<std::string>& assignments, bool force) {
  return guarded([&] {
    const workflows::RunResult result = workflows::run(
        {.experiment = experiment, .assignments = assignments, .folder = folder, .force = force});
    if (result.failure) std::rethrow_exception(result.failure);
    return result.report;
  });
}

void set_threads(int threads) { set_thread_count(threads); }
std::string version() { return dormouse::version(); }

}  // namespace dormouse::api
