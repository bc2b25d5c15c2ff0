#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/matrix.h"
#include "io/files.h"

namespace dormouse {

/// Delimited text, as programs write it and as spreadsheets save it again. Tabs, commas,
/// semicolons, bars or spaces may separate the cells. Title lines, blank rows, `#` comments,
/// repeats of the header and spaces around cells are dropped.
class Table {
 public:
  /// The header is the first line that holds all of `columns`, in any case. Nothing when there is
  /// none. `source` names the file in messages.
  static std::optional<Table> find(std::string_view text, const std::string& source,
                                   const std::vector<std::string>& columns);

  const std::vector<std::string>& header() const { return header_; }
  /// In any case. A name that two columns share is refused.
  std::optional<Index> column(std::string_view name) const;

  Index rows() const { return std::ssize(lines_); }
  /// Empty where a row is short.
  const std::string& cell(Index row, Index column) const;
  /// Nothing for an empty cell, n/a, NA or NaN. Any other text that is not a number is refused. A
  /// decimal comma is read, unless it may as well mark thousands.
  std::optional<double> optional_number(Index row, Index column) const;
  double number(Index row, Index column) const;
  /// `file:line`, to start a message with.
  std::string place(Index row) const;

 private:
  void add_row(std::vector<std::string> cells, Index line);

  std::string source_;
  std::vector<std::string> header_;
  std::vector<std::string> cells_;  ///< rows x columns
  std::vector<Index> lines_;
  bool decimal_comma_ = false;  ///< some cell shows that commas mark decimals
};

/// Refuses a file with no header that holds all of `columns`. `what` is the file's role.
Table read_table(const Path& path, std::string_view what, const std::vector<std::string>& columns);

/// Text as one cell: quoted where needed, and with an apostrophe before what a spreadsheet would
/// run as a formula. Numbers pass unchanged.
std::string csv_field(std::string_view text, char delimiter = ',');

}  // namespace dormouse
