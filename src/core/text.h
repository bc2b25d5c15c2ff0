#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dormouse {

std::string_view trim(std::string_view text);
/// Changes ASCII letters only, and lets other bytes pass through.
std::string lowercase(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");

/// Reads the whole text as a finite number with a decimal point, whatever the locale.
std::optional<double> parse_number(std::string_view text);

/// Counts the edits between two words, ignoring case. Swapping neighbours is one edit.
int edit_distance(std::string_view a, std::string_view b);
/// Picks the candidate that `word` most likely stands for. It is empty when there are none.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);

/// Compares names as a person would, so that "hour9" comes before "hour10".
bool comes_before(std::string_view a, std::string_view b);

/// Makes a user's name for something safe as one component of a path.
std::string file_name_for(std::string_view name);

/// Returns the value of an environment variable, or nothing if it is unset or empty.
std::optional<std::string> environment(const char* name);

/// Lays cells out in columns. The first `left_columns` are aligned left, and the others right.
std::string format_table(const std::vector<std::vector<std::string>>& rows,
                         std::size_t left_columns = 1);

/// Appends what `{:.Ng}` gives for so many `digits`, several times as fast.
void append_rounded(double value, int digits, std::string& text);

}  // namespace dormouse
