// The interface of dormouse for other programs. It needs C++17 and no other library's headers.
#pragma once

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

/// As the command line's flags of the same names.
struct ReadOptions {
  std::string eeg;
  std::string second_eeg;
  std::string emg;
  std::optional<double> rate;  ///< Hz
  std::string unit;            ///< V, mV or uV
};

/// As the flags of `dormouse score`. Give at most one of `labels`, `calibration` and `standardize`.
struct ScoreOptions {
  std::filesystem::path labels;
  std::string codes;
  std::filesystem::path calibration;
  std::string standardize;  ///< "standard" or "auto"
  bool rescore = false;
  std::optional<double> min_bout_seconds;
};

/// An entry for each epoch. Numbers are NaN where the signal could not be scored.
struct Hypnogram {
  double epoch_seconds = 0;
  std::vector<std::string> stages;
  std::vector<float> confidence;
  std::vector<std::string> classes;
  std::vector<std::vector<float>> probabilities;  ///< epochs x classes
  std::string events;                             ///< all of it, as `dormouse score` writes it
};

/// Samples are read from the file while it is scored. Copies are cheap.
class Recording {
 public:
  static Recording read(const std::filesystem::path& path, const ReadOptions& options = {});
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
  static Model load(const std::filesystem::path& path);
  double epoch_seconds() const;
  std::vector<std::string> classes() const;
  Hypnogram score(const Recording& recording, const ScoreOptions& options = {}) const;

 private:
  Model() = default;
  struct Content;
  std::shared_ptr<const Content> content_;
};

/// As `dormouse run`; `assignments` are the KEY=VALUE of `--set`. Returns the report's path.
std::filesystem::path run_experiment(const std::filesystem::path& experiment,
                                     const std::filesystem::path& folder,
                                     const std::vector<std::string>& assignments = {},
                                     bool force = false);

/// 0, the default, stands for all the CPUs that the process may use.
void set_threads(int threads);
std::string version();

}  // namespace dormouse::api
#pragma GCC visibility pop
