#pragma once

// Delimited text at the level of one row or one cell.

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dormouse {

using Cells = std::vector<std::string>;

/// Removes the blanks around a text, among them the no-break and zero-width ones of pasted text.
std::string_view stripped(std::string_view text);

/// Puts a header in the form in which it is compared: in lower case, and with spaces for
/// underscores.
std::string folded_header(std::string_view name);

/// Takes one row off the front of `text`. Runs of spaces count as one delimiter.
Cells take_row(std::string_view& text, char delimiter);
/// Takes one line off the front of `text`, and gives it without its line end.
std::string_view take_line(std::string_view& text);
void drop_trailing_empties(Cells& cells);

/// Returns the likeliest delimiter in a row of values, or a tab when it has none.
char delimiter_of(std::string_view line);

/// Recognises a missing value: an empty cell, n/a, NA, NaN and the like.
bool is_missing(std::string_view cell);
/// Recognises what stands in a row of units, such as `s`, `uV^2`, `[mV]` or `-`.
bool is_unit(std::string_view cell);
/// Parses a number with a decimal point or a decimal comma. Thousands may be marked too, if
/// decimals follow.
std::optional<double> parse_decimal(std::string_view cell);
/// Parses a number as `parse_decimal` does, but refuses a text that is not a number or may have a
/// thousands mark. `decimal_comma` tells that another cell of the table shows one. `place` and
/// `column` are for the message.
double checked_decimal(std::string_view cell, bool decimal_comma, const std::string& column,
                       const std::function<std::string()>& place);
/// Tells whether `mark` may separate thousands in a number, as the comma may in `1,250`.
bool may_mark_thousands(std::string_view number, char mark);
/// Recognises a number whose comma can only mark decimals, such as `0,125` or `2,5`.
bool shows_decimal_comma(std::string_view cell);

}  // namespace dormouse
