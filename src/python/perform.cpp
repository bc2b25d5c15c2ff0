// A function for each workflow that Python can call. Each fills in a request and passes on the
// result.
#include <nlohmann/json.hpp>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/parallel.h"
#include "python/call.h"
#include "workflows/cohort/score_dataset.h"
#include "workflows/compare.h"
#include "workflows/convert.h"
#include "workflows/options/flags.h"
#include "workflows/options/requests.h"

namespace dormouse::python {
namespace {

using workflows::Arguments;
using workflows::GivenRecordings;

void take_keywords(const Call& call, Arguments& arguments) {
  arguments.threads();
  apply_keywords(call.keywords, arguments, call.workflow);
}

void take_held_labels(const Call& call, LabelOptions& options) {
  options.held = call.labels;
  options.own_stages.insert(options.own_stages.end(), call.own_stages.begin(),
                            call.own_stages.end());
}

void take_held(const Call& call, GivenRecordings& given) {
  RecordingSource& source = given.reading;
  take_held_labels(call, source.label_options);
  if (call.channels.empty()) return;
  if (given.join) refuse("join goes with files. Join arrays with numpy.concatenate");
  source.content = std::make_shared<const RecordingFile>(
      recording_in_memory(given.files.at(0), call.channels, call.start, source.read_options));
}

void call_score(const Call& call, Arguments& arguments, Answer& answer) {
  workflows::ScoreRequest request{.output = {.is_held = true}};
  GivenRecordings given;
  declare_score(arguments, request, given);
  take_keywords(call, arguments);
  take_held(call, given);
  const std::optional<Path> manifest = given.manifest();
  if (!manifest) request.recordings = given.sources();
  answer.hypnograms = manifest ? score_dataset(*manifest, request) : workflows::score(request);
  workflows::throw_if_refused(answer.hypnograms, "scored");
  answer.facts = json_text({{"is_dataset", manifest.has_value()}});
}

void call_calibrate(const Call& call, Arguments& arguments, Answer& /*answer*/) {
  workflows::CalibrateRequest request;
  GivenRecordings given;
  declare_calibrate(arguments, request, given);
  take_keywords(call, arguments);
  take_held(call, given);
  request.recordings = given.sources_labelled_first();
  workflows::calibrate(request);
}

void call_features(const Call& call, Arguments& arguments, Answer& answer) {
  workflows::FeaturesRequest request{.holds_features = true};
  GivenRecordings given;
  declare_features(arguments, request);
  arguments.path("--out", "DIR", request.folder, {});
  arguments.force(request.force);
  arguments.path("--labels", "FILE", given.reading.labels, {});
  workflows::declare_reading(arguments, given.reading, given.join);
  take_keywords(call, arguments);
  given.files = call.keywords.at("dataset");
  if (given.files.size() > 1 && !given.join)
    refuse("features() takes one recording, or its parts with join=True, or a manifest");
  take_held(call, given);
  const bool is_dataset = given.manifest().has_value();
  if (!is_dataset && !(request.folder.empty() && request.folds.empty() && request.fold.empty()))
    refuse("out, folds and fold go with a manifest. Leave them out for one recording");
  answer.facts = json_text({{"is_dataset", is_dataset}});
  answer.features = is_dataset ? workflows::features(request).held
                               : features_of(given.sources().front(), request.model).held;
}

void call_read_hypnogram(const Call& call, Arguments& arguments, Answer& answer) {
  std::string file;
  RecordingSource reading;
  arguments.text("LABELS", "FILE", file, {}).required = true;
  workflows::declare_label_reading(arguments, reading);
  take_keywords(call, arguments);
  take_held_labels(call, reading.label_options);
  answer.hypnograms = {workflows::read_labels(file, reading.label_options)};
}

void call_save(const Call& call, Arguments& arguments, Answer& answer) {
  workflows::HypnogramOutput output;
  declare_output(arguments, output);
  take_keywords(call, arguments);
  workflows::HypnogramResult result{.hypnogram = call.hypnogram};
  output.deliver(result, output.files_for({"hypnogram"}, {}).front(), call.start);
  answer.hypnograms = {{.output = result.output}};
}

void call_compare(const Call& call, Arguments& arguments, Answer& answer) {
  workflows::CompareRequest request;
  RecordingSource reading;
  declare_compare(arguments, request, reading);
  take_keywords(call, arguments);
  take_held_labels(call, reading.label_options);
  request.label_options = reading.label_options;
  answer.facts = json_text(comparison_json(workflows::compare(request)));
}

void call_train(const Call& call, Arguments& arguments, Answer& answer) {
  workflows::TrainRequest request;
  declare_train(arguments, request);
  take_keywords(call, arguments);
  const workflows::TrainResult result = workflows::train(request);
  answer.facts = json_text({{"report", result.report.string()},
                            {"verdict", result.verdict},
                            {"simulated", result.simulated},
                            {"facts", *result.facts}});
}

void call_run(const Call& call, Arguments& arguments, Answer& answer) {
  workflows::RunRequest request;
  declare_run(arguments, request);
  take_keywords(call, arguments);
  const workflows::RunResult result = workflows::run(request);
  recall_warnings(result.warnings);
  if (result.failure) std::rethrow_exception(result.failure);
  answer.facts = json_text({{"report", result.report.string()},
                            {"summary", result.summary},
                            {"metrics", Json::parse(result.metrics)}});
}

void call_analyze(const Call& call, Arguments& arguments, Answer& answer) {
  workflows::AnalyzeRequest request;
  declare_analyze(arguments, request);
  take_keywords(call, arguments);
  const workflows::AnalyzeResult result = workflows::analyze(request);
  answer.facts = json_text({{"report", result.report.string()},
                            {"simulated", result.simulated},
                            {"findings", result.findings}});
}

/// Keeps the keyword `threads` from outlasting its call.
class ThreadCountKeeper {
 public:
  explicit ThreadCountKeeper(const Call& call) : is_changed_(call.keywords.contains("threads")) {}
  ThreadCountKeeper(const ThreadCountKeeper&) = delete;
  ThreadCountKeeper& operator=(const ThreadCountKeeper&) = delete;
  ~ThreadCountKeeper() {
    if (is_changed_) set_thread_count(0);
  }

 private:
  bool is_changed_;
};

}  // namespace

Answer perform(const Call& call, Onlooker& onlooker) {
  const std::map<std::string, void (*)(const Call&, Arguments&, Answer&)> functions = {
      {"score", call_score},       {"calibrate", call_calibrate},
      {"features", call_features}, {"read_hypnogram", call_read_hypnogram},
      {"save", call_save},         {"compare", call_compare},
      {"train", call_train},       {"run", call_run},
      {"analyze", call_analyze}};
  const DiagnosticScope scope(onlooker);
  const ThreadCountKeeper keeper(call);
  Answer answer;
  try {
    Arguments arguments;
    functions.at(call.workflow)(call, arguments, answer);
  } catch (const InputError& error) {
    answer = {.refusal = error.what()};
  }
  answer.warnings = scope.warnings();
  return answer;
}

}  // namespace dormouse::python
