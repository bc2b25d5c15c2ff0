#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/matrix.h"
#include "core/stage.h"

namespace dormouse {

/// What a person wrote for a stretch of signal.
struct Label {
  Stage stage;
  bool flagged = false;  ///< It is marked as an artifact within its stage.

  bool operator==(const Label&) const = default;
};

/// Maps the `code_key` of each code to what it means.
using LabelCodes = std::map<std::string, Label>;

/// Puts a code in lower case, and a number in its shortest form, so that `1.0` is `1`.
std::string code_key(std::string_view text);

/// Reads a list, separated by commas, of conventions (accusleep, sirenia, mssv, visbrain, yasa) and
/// `CODE=Stage`. Later items override earlier ones.
LabelCodes parse_codes(const std::string& codes, const Stages& own_stages);

/// Turns the labels of one file into stages: by the user's codes, then by name, then by the codes
/// that the file or its format states. A `*`, ` X` or ` (artefact)` after a label flags it.
class LabelDecoder {
 public:
  LabelDecoder(const std::string& user_codes, Stages own_stages, LabelCodes file_codes);

  std::optional<Label> find(std::string_view text) const;
  /// Refuses unknown labels, listing them all. `place(i)` says where `texts[i]` stands.
  std::vector<Label> decode(const std::vector<std::string>& texts,
                            const std::function<std::string(Index)>& place) const;

 private:
  std::optional<Label> find_plain(std::string_view text) const;

  LabelCodes user_codes_;
  Stages own_stages_;
  LabelCodes file_codes_;
};

}  // namespace dormouse
