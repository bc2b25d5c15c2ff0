// The interface of dormouse for other programs. It needs C++17 and no other library's headers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace dormouse::api {

/// Bad input, with a message that names the file, the cause and the way out.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Says how to read a recording, as the command line's flags of the same names do.
struct ReadOptions {
  std::string eeg;
  std::string second_eeg;
  std::string emg;
  std::optional<double> rate;           ///< Hz
  std::string unit;                     ///< V, mV or uV
  std::string start;                    ///< Such as 07:00 or 2025-03-13T07:00.
  std::string columns;                  ///< Of a table, such as delta=D,theta=T.
  std::optional<double> epoch_seconds;  ///< As --epoch: of a table's rows, and of labels.
};

/// Says how to score, as the flags of `dormouse score` do. Give at most one of `labels`,
/// `calibration` and `standardize`, except that "auto" can take labels.
struct ScoreOptions {
  std::filesystem::path labels;
  std::string codes;
  std::filesystem::path calibration;
  std::string standardize;  ///< "standard" or "auto"
  bool rescore = false;
  std::optional<double> min_bout_seconds;
  std::string stages;  ///< Your own, such as Cataplexy,Torpor.
  std::optional<double> reject;
  std::optional<double> reject_below;
  std::optional<double> reject_rem;
  std::string reject_flags;
  std::uint64_t seed = 1;  ///< For fitting a preset.
};

/// A run of epochs, counted from 0.
struct EpochRun {
  std::int64_t first = 0;
  std::int64_t count = 0;
};

/// Something that may make a result wrong. It is also printed on standard error.
struct Warning {
  std::string code;  ///< Such as "swapped-channels". A code never changes.
  std::string message;
  std::string recording;
  std::vector<EpochRun> epochs;  ///< Empty if it concerns no particular epochs.
};

/// Has an entry for each epoch. Numbers are NaN where the signal could not be scored.
struct Hypnogram {
  double epoch_seconds = 0;
  std::vector<std::string> stages;
  std::vector<float> confidence;
  std::vector<std::string> classes;
  std::vector<std::vector<float>> probabilities;  ///< epochs x classes
  std::string events;                             ///< all of it, as `dormouse score` writes it
  std::vector<Warning> warnings;
};

/// A recording, or a table of band powers. Samples are read from the file while it is scored.
/// Copies are cheap.
class Recording {
 public:
  static Recording read(const std::filesystem::path& path, const ReadOptions& options = {});
  /// Takes the files as consecutive parts of one recording, as --join does.
  static Recording join(const std::vector<std::filesystem::path>& parts,
                        const ReadOptions& options = {});
  double duration_seconds() const;

 private:
  friend class Model;
  Recording() = default;
  struct Content;
  std::shared_ptr<const Content> content_;
};

/// Copies are cheap, and several threads may score with one at once.
class Model {
 public:
  /// Takes what --model takes: a model file, or a preset or YAML file to fit to each recording.
  static Model load(const std::filesystem::path& path);
  /// Takes a preset or a YAML file, with the KEY=VALUE of --set.
  static Model preset(const std::string& name, const std::vector<std::string>& assignments = {});
  /// A preset gives 4 s here, and takes its epoch length from what it scores.
  double epoch_seconds() const;
  std::vector<std::string> classes() const;
  Hypnogram score(const Recording& recording, const ScoreOptions& options = {}) const;

 private:
  friend class Live;
  Model() = default;
  struct Content;
  std::shared_ptr<const Content> content_;
};

/// Says how to score live, as the flags of `dormouse live` do.
struct LiveOptions {
  double rate = 0;  ///< Hz
  std::filesystem::path calibration;
  std::optional<double> warm_up_seconds;
  std::optional<double> epoch_seconds;  ///< For `general`.
};

struct LiveEpoch {
  double onset = 0;  ///< Seconds from the first sample.
  std::string stage;
  float confidence = 0;
  std::vector<float> probabilities;  ///< In the order of `Model::classes`.
  std::string reason;                ///< Why it is Unscored, or empty.
};

/// Scores each epoch as it ends, from the past alone. It serves one thread at a time.
class Live {
 public:
  Live(const Model& model, const LiveOptions& options);
  ~Live();
  Live(Live&&) noexcept;
  Live& operator=(Live&&) noexcept;

  double epoch_seconds() const;
  /// Says how long after its end an epoch is answered.
  double delay_seconds() const;
  /// Says how long it leaves epochs unscored at first.
  double warm_up_seconds() const;
  /// Takes the next `count` samples of each channel in microvolts, with NaN for any that were lost.
  /// Returns the epochs that can now be answered, which are often none.
  std::vector<LiveEpoch> push(const float* eeg, const float* emg, std::size_t count);
  /// Answers the epochs that were waiting for later ones, when the signal has ended.
  std::vector<LiveEpoch> finish();
  const std::vector<Warning>& warnings() const;

 private:
  struct Content;
  std::unique_ptr<Content> content_;
};

/// Does what `dormouse run` does. `assignments` are the KEY=VALUE of `--set`. Returns the report's
/// path.
std::filesystem::path run_experiment(const std::filesystem::path& experiment,
                                     const std::filesystem::path& folder,
                                     const std::vector<std::string>& assignments = {},
                                     bool force = false);

/// 0, the default, stands for all the CPUs that the process may use.
void set_threads(int threads);
std::string version();

}  // namespace dormouse::api
#pragma GCC visibility pop
