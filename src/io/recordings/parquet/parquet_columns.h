#pragma once

#include <memory>
#include <vector>

#include "io/binary/numbers.h"
#include "io/recordings/parquet/parquet_file.h"

namespace dormouse {

/// A Parquet file, opened with the module that reads them. Refuses a damaged one, and says how to
/// convert any if this build has no such module.
class ParquetColumns {
 public:
  explicit ParquetColumns(const Path& path);

  const std::vector<ParquetColumn>& columns() const { return columns_; }
  Index rows() const { return group_starts_.back(); }
  /// Gives a numeric column, of which only the row groups that were read last are kept in memory.
  binary::NumbersPtr numbers(int column) const;

 private:
  Path path_;
  std::shared_ptr<const ParquetFile> file_;
  std::vector<ParquetColumn> columns_;
  std::vector<Index> group_starts_ = {0};  ///< The last is the number of rows.
};

}  // namespace dormouse
