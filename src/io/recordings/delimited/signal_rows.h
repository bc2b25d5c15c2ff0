#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/text/cells.h"
#include "storage/random_access_file.h"

namespace dormouse {

/// What the start of a text shows about the rows of samples in it.
struct SignalLayout {
  char delimiter = ',';
  Cells header;
  Index first_line = 1;             ///< where the samples begin, counted from 1
  bool decimal_comma = false;       ///< some cell shows that commas mark decimals
  bool starts_with_digits = false;  ///< The first column holds numbers or times, and no words.
  bool has_times = false;           ///< so an empty row cannot be a sample
};

/// Delimited text with a row for each sample. A day of it is gigabytes, so this keeps only where
/// blocks of rows begin, and parses a column when asked. Safe from several threads at once.
class SignalRows {
 public:
  SignalRows(const Path& path, SignalLayout layout);

  Index rows() const { return rows_ - footer_rows_; }
  /// Reads part of a column, with NaN for a missing value. Refuses any other text that is not a
  /// number.
  void read(Index column, Index first, std::span<float> out) const;
  void read(Index column, Index first, std::span<double> out) const;
  /// Calls `take_cells` for `count` rows from `first` on, with a cell for each column.
  void visit(Index first, Index count,
             const std::function<void(const Cells& cells, Index line)>& take_cells) const;

 private:
  struct Block {
    Index offset, line, row;
  };
  enum class Kind { Samples, Empty, Skipped };

  std::string bytes(Index offset, Index count) const;
  std::string_view take(std::string_view& text) const;
  Kind kind_of(std::string_view line) const;
  bool is_cut_off(std::string_view line) const;
  /// Recognises a line such as `Total,...`, which is no sample if none follows it.
  bool may_be_footer(std::string_view line) const;
  /// Returns the number of empty rows.
  Index index_rows();
  double parse(std::string_view line, Index column, Index number) const;
  /// Calls `use` with the text and the line number of each of `count` rows.
  template <typename Use>
  void for_each_row(Index first, Index count, Use use) const;

  RandomAccessFile file_;
  SignalLayout layout_;
  std::string decoded_;  ///< the whole text, if it is in UTF-16 or UTF-32
  char line_end_ = '\n';
  bool keeps_empty_rows_ = false;
  Index cut_line_ = 0;
  Index footer_rows_ = 0;  ///< the last of `rows_`, which are no samples
  Index rows_ = 0;
  std::vector<Block> blocks_;  ///< the last marks the end of the text
};

}  // namespace dormouse
