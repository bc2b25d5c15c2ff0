#include "io/recordings/parquet/parquet_columns.h"

#include <algorithm>
#include <deque>
#include <mutex>

#include "core/error.h"
#include "core/system/modules.h"

namespace dormouse {
namespace {

const ParquetBackend& parquet_backend(const Path& path) {
  const Path module = module_path("parquet");
  if (std::error_code ignored; !exists(module, ignored)) {
    refuse(
        "{}: this is a Parquet file, and this dormouse was built without Arrow. Convert it with: "
        "python3 -c \"import sys, pandas; pandas.read_parquet(sys.argv[1]).to_csv(sys.argv[2], "
        "index=False)\" IN.parquet OUT.csv",
        path.string());
  }
  static const void* backend = open_module(module, kParquetEntryPoint, "reads Parquet");
  return *static_cast<const ParquetBackend*>(backend);
}

template <typename Read>
auto or_damaged(const Path& path, Read read) {
  try {
    return read();
  } catch (const std::exception& error) {
    refuse("{}: this Parquet file is damaged or cut off ({}). Copy or save it again", path.string(),
           error.what());
  }
}

class ParquetNumbers final : public binary::Numbers {
 public:
  ParquetNumbers(Path path, std::shared_ptr<const ParquetFile> file, int column,
                 std::vector<Index> group_starts)
      : Numbers(group_starts.back()),
        path_(std::move(path)),
        file_(std::move(file)),
        column_(column),
        group_starts_(std::move(group_starts)) {}

  void read(Index first, std::span<float> out) const override { copy(first, out); }
  void read(Index first, std::span<double> out) const override { copy(first, out); }

 private:
  using Group = std::pair<int, std::vector<double>>;

  template <typename Value>
  void copy(Index first, std::span<Value> out) const {
    const std::scoped_lock lock(mutex_);
    while (!out.empty()) {
      const auto next = std::ranges::upper_bound(group_starts_, first);
      const Index count = std::min(*next - first, std::ssize(out));
      const std::vector<double>& values =
          decoded(static_cast<int>(next - group_starts_.begin()) - 1);
      std::copy_n(values.begin() + (first - *(next - 1)), count, out.begin());
      first += count;
      out = out.subspan(count);
    }
  }

  const std::vector<double>& decoded(int group) const {
    constexpr std::size_t kKeptGroups = 3;  // Threads read near one another, but not in order.
    if (const auto found = std::ranges::find(kept_, group, &Group::first); found != kept_.end())
      return found->second;
    if (kept_.size() == kKeptGroups) kept_.pop_front();
    kept_.emplace_back(group, or_damaged(path_, [&] {
                         std::vector<double> values = file_->read(group, column_);
                         if (std::ssize(values) != group_starts_[group + 1] - group_starts_[group])
                           throw std::runtime_error("a column has too few or too many rows");
                         return values;
                       }));
    return kept_.back().second;
  }

  Path path_;
  std::shared_ptr<const ParquetFile> file_;
  int column_;
  std::vector<Index> group_starts_;
  mutable std::mutex mutex_;
  mutable std::deque<Group> kept_;
};

}  // namespace

ParquetColumns::ParquetColumns(const Path& path) : path_(path) {
  const ParquetBackend& backend = parquet_backend(path);
  or_damaged(path, [&] {
    constexpr Index kMaxRows = Index{1} << 40;
    file_ = backend.open(path.string());
    columns_ = file_->columns();
    for (const Index count : file_->group_rows()) {
      if (count < 0 || count > kMaxRows - rows())
        throw std::runtime_error("its rows are miscounted");
      group_starts_.push_back(rows() + count);
    }
  });
}

binary::NumbersPtr ParquetColumns::numbers(int column) const {
  return std::make_shared<ParquetNumbers>(path_, file_, column, group_starts_);
}

}  // namespace dormouse
