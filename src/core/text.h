#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dormouse {

std::string_view trim(std::string_view text);
/// ASCII letters only; other bytes pass through.
std::string lowercase(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator = ", ");

/// The whole text as a finite number with a decimal point, whatever the locale.
std::optional<double> parse_number(std::string_view text);

/// Edits between two words, ignoring case; swapping neighbours is one edit.
int edit_distance(std::string_view a, std::string_view b);
/// The candidate that `word` most likely stands for; empty when there are none.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);

/// A user's name for something, made safe as one component of a path.
std::string file_name_for(std::string_view name);

/// An environment variable that is set and not empty.
std::optional<std::string> environment(const char* name);

}  // namespace dormouse
