// The one file that includes Apache Arrow's Parquet library.
#include <parquet/api/reader.h>

#include <cmath>
#include <stdexcept>
#include <type_traits>

#include "io/recordings/parquet/parquet_file.h"

namespace dormouse {
namespace {

ParquetColumn describe(const parquet::ColumnDescriptor& stored) {
  ParquetColumn column{.name = stored.path()->ToDotString()};
  const parquet::LogicalType& meaning = *stored.logical_type();
  const parquet::Type::type type = stored.physical_type();
  column.is_numeric = stored.max_repetition_level() == 0 &&
                      (meaning.is_none() || meaning.is_int() || meaning.is_timestamp()) &&
                      (type == parquet::Type::INT32 || type == parquet::Type::INT64 ||
                       type == parquet::Type::FLOAT || type == parquet::Type::DOUBLE);
  if (column.is_numeric && meaning.is_timestamp()) {
    using Unit = parquet::LogicalType::TimeUnit;
    const auto& stamp = static_cast<const parquet::TimestampLogicalType&>(meaning);
    column.ticks_per_second = stamp.time_unit() == Unit::MILLIS   ? 1e3
                              : stamp.time_unit() == Unit::MICROS ? 1e6
                                                                  : 1e9;
    column.is_utc = stamp.is_adjusted_to_utc();
  }
  return column;
}

/// Parquet stores an unsigned integer in the bits of a signed one.
template <typename Value>
double number_of(Value value, bool is_unsigned) {
  if constexpr (std::is_integral_v<Value>) {
    if (is_unsigned) return static_cast<double>(static_cast<std::make_unsigned_t<Value>>(value));
  }
  return static_cast<double>(value);
}

template <typename Type>
std::vector<double> decode(parquet::ColumnReader& column) {
  constexpr int kBatch = 8192;
  auto& reader = static_cast<parquet::TypedColumnReader<Type>&>(column);
  const std::int16_t present = column.descr()->max_definition_level();
  const bool is_unsigned = column.descr()->sort_order() == parquet::SortOrder::UNSIGNED;
  std::vector<typename Type::c_type> stored(kBatch);
  std::vector<std::int16_t> levels(kBatch);
  std::vector<double> values;
  while (reader.HasNext()) {
    std::int64_t count = 0;
    const std::int64_t rows =
        reader.ReadBatch(kBatch, levels.data(), nullptr, stored.data(), &count);
    if (rows == 0) break;
    for (std::int64_t row = 0, next = 0; row < rows; ++row)
      values.push_back(levels[row] == present ? number_of(stored[next++], is_unsigned) : NAN);
  }
  return values;
}

class ArrowFile final : public ParquetFile {
 public:
  explicit ArrowFile(const std::string& path)
      : reader_(parquet::ParquetFileReader::OpenFile(path)) {}

  std::vector<ParquetColumn> columns() const override {
    std::vector<ParquetColumn> all(reader_->metadata()->num_columns());
    for (int c = 0; c < std::ssize(all); ++c)
      all[c] = describe(*reader_->metadata()->schema()->Column(c));
    return all;
  }

  std::vector<std::int64_t> group_rows() const override {
    std::vector<std::int64_t> rows(reader_->metadata()->num_row_groups());
    for (int g = 0; g < std::ssize(rows); ++g)
      rows[g] = reader_->metadata()->RowGroup(g)->num_rows();
    return rows;
  }

  std::vector<double> read(int group, int column) const override {
    const auto reader = reader_->RowGroup(group)->Column(column);
    switch (reader->type()) {
      case parquet::Type::INT32:
        return decode<parquet::Int32Type>(*reader);
      case parquet::Type::INT64:
        return decode<parquet::Int64Type>(*reader);
      case parquet::Type::FLOAT:
        return decode<parquet::FloatType>(*reader);
      case parquet::Type::DOUBLE:
        return decode<parquet::DoubleType>(*reader);
      default:
        throw std::runtime_error("a column holds no numbers");
    }
  }

 private:
  std::unique_ptr<parquet::ParquetFileReader> reader_;
};

std::unique_ptr<ParquetFile> open_file(const std::string& path) {
  return std::make_unique<ArrowFile>(path);
}

}  // namespace
}  // namespace dormouse

extern "C" [[gnu::visibility("default")]] const dormouse::ParquetBackend*
dormouse_parquet_backend_1() {
  static const dormouse::ParquetBackend backend{dormouse::open_file};
  return &backend;
}
