#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dormouse {

/// A stage is its name, so hypnograms from different sources cannot disagree on a numbering.
class Stage {
 public:
  static constexpr std::size_t kMaxNameLength = 31;

  constexpr Stage() : Stage("Unscored") {}
  /// Takes the name unchecked. Names from users go through `find_stage` or `define_stage`.
  constexpr explicit Stage(std::string_view name) {
    for (std::size_t i = 0; i < name.size() && i < kMaxNameLength; ++i) letters_[i] = name[i];
  }

  std::string name() const { return letters_.data(); }
  constexpr bool operator==(const Stage& other) const {
    using Words = std::array<std::uint64_t, (kMaxNameLength + 1) / 8>;  // Far faster than letters.
    const auto a = std::bit_cast<Words>(letters_);
    const auto b = std::bit_cast<Words>(other.letters_);
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2] && a[3] == b[3];
  }

 private:
  std::array<char, kMaxNameLength + 1> letters_{};
};

inline constexpr Stage kWake("Wake");
inline constexpr Stage kNrem("NREM");
inline constexpr Stage kRem("REM");
inline constexpr Stage kPreRem("PreREM");
inline constexpr Stage kArtifact("Artifact");
inline constexpr Stage kUnscored("Unscored");

/// An ordered set of stages, such as the classes of a model.
using Stages = std::vector<Stage>;

/// For each epoch, a position in some `Stages`, or `kNoClass`.
using ClassLabels = std::vector<int>;
inline constexpr int kNoClass = -1;

/// Mixture z-scoring needs this many labelled epochs of each stage. Two would give a variance, but
/// one that a single odd epoch decides.
inline constexpr std::int64_t kMinCalibrationEpochs = 3;

/// Looks a name up in `own`, then among the usual spellings of the built-in stages, ignoring case.
/// Digits never match.
std::optional<Stage> find_stage(std::string_view name, const Stages& own = {});
/// Finds the built-in stage of this name, or else makes a new stage. Returns nothing unless the
/// name starts with a letter and holds only letters, digits, spaces, `-` and `_`.
std::optional<Stage> define_stage(std::string_view name);

int class_of(Stage stage, const Stages& classes);
std::vector<std::string> names_of(const Stages& stages);
/// Lists the distinct stages except Unscored: the built-in ones in their order, then others by
/// name.
Stages distinct_stages(const std::vector<Stage>& stages);

}  // namespace dormouse
