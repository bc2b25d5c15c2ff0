#pragma once

// Delimited text at the level of one row or one cell.

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dormouse {

using Cells = std::vector<std::string>;

/// Without the blanks around it, among them the no-break and zero-width ones of pasted text.
std::string_view stripped(std::string_view text);

/// As a header is compared: in lower case, and with spaces for underscores.
std::string folded_header(std::string_view name);

/// Takes one row off the front of `text`. Runs of spaces count as one delimiter.
Cells take_row(std::string_view& text, char delimiter);
/// Takes one line off the front of `text`, and gives it without its line end.
std::string_view take_line(std::string_view& text);
void drop_trailing_empties(Cells& cells);

/// The likeliest delimiter in a row of values; a tab when it has none.
char delimiter_of(std::string_view line);

/// An empty cell, n/a, NA, NaN and the like.
bool is_missing(std::string_view cell);
/// What stands in a row of units, such as `s`, `uV^2`, `[mV]` or `-`.
bool is_unit(std::string_view cell);
/// With a decimal point or a decimal comma. Thousands may be marked too, if decimals follow.
std::optional<double> parse_decimal(std::string_view cell);
/// As above, but refuses a text that is not a number or may have a thousands mark. `decimal_comma`
/// tells that another cell of the table shows one. `place` and `column` are for the message.
double checked_decimal(std::string_view cell, bool decimal_comma, const std::string& column,
                       const std::function<std::string()>& place);
/// Such as `1,250` for the `mark` ','.
bool may_mark_thousands(std::string_view number, char mark);
/// A number whose comma can only mark decimals, such as `0,125` or `2,5`.
bool shows_decimal_comma(std::string_view cell);

}  // namespace dormouse
