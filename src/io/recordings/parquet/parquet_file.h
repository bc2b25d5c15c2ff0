// What the program and the Parquet module know of each other. The module throws only standard
// exceptions.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace dormouse {

struct ParquetColumn {
  std::string name;
  bool is_numeric = false;
  double ticks_per_second = 0;  ///< It is above 0 for timestamps, which count from 1970.
  bool is_utc = false;          ///< If not, timestamps are what the lab's clock showed.
};

class ParquetFile {
 public:
  virtual ~ParquetFile() = default;

  virtual std::vector<ParquetColumn> columns() const = 0;
  /// Counts the rows of each row group.
  virtual std::vector<std::int64_t> group_rows() const = 0;
  /// Decodes one row group of a numeric column, with NaN for a missing value.
  virtual std::vector<double> read(int group, int column) const = 0;
};

struct ParquetBackend {
  std::unique_ptr<ParquetFile> (*open)(const std::string& path);
};

/// The module's one exported function, which returns a `const ParquetBackend*`. The number rises
/// with every change to the types above.
inline constexpr const char* kParquetEntryPoint = "dormouse_parquet_backend_1";

}  // namespace dormouse
