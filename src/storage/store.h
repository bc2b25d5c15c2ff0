#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/matrix.h"
#include "storage/files.h"

namespace dormouse {

/// A small tree of named texts and arrays, in memory: the content of a model, calibration or
/// checkpoint file. Parts save to it and load from it without knowing HDF5.
///
/// Getters refuse a missing entry, or one of the wrong type or size, as a damaged file.
class Store {
 public:
  struct Entry {
    enum class Type { Text, Floats, Doubles, Integers };
    Type type = Type::Text;
    std::vector<Index> shape;
    std::string text;
    std::vector<float> floats;
    std::vector<double> doubles;
    std::vector<Index> integers;
  };

  /// `source` names the file in messages.
  explicit Store(std::string source = {}) : source_(std::move(source)) {}

  void put_text(const std::string& name, std::string text);
  void put_number(const std::string& name, double value);
  void put_integer(const std::string& name, Index value);
  /// An empty `shape` means one dimension.
  void put_floats(const std::string& name, std::vector<float> values,
                  std::vector<Index> shape = {});
  void put_doubles(const std::string& name, std::vector<double> values,
                   std::vector<Index> shape = {});
  void put_integers(const std::string& name, std::vector<Index> values,
                    std::vector<Index> shape = {});
  void put_matrix(const std::string& name, const Matrix& matrix);
  /// Returns a group, which is made when absent. The reference stays valid as others are added.
  Store& add_group(const std::string& name);

  bool has(const std::string& name) const;
  const std::string& text(const std::string& name) const;
  double number(const std::string& name) const;
  Index integer(const std::string& name) const;
  /// A negative `count` accepts any size. Floats and doubles may hold any value, NaN too.
  const std::vector<float>& floats(const std::string& name, Index count = -1) const;
  const std::vector<double>& doubles(const std::string& name, Index count = -1) const;
  const std::vector<Index>& integers(const std::string& name, Index count = -1) const;
  Matrix matrix(const std::string& name) const;
  const Store& group(const std::string& name) const;

  /// Refuses the file as damaged unless `condition`; `problem` says what is wrong with it.
  void check(bool condition, const std::string& problem) const;

  const std::string& source() const { return source_; }
  const std::map<std::string, Entry>& entries() const { return entries_; }
  const std::map<std::string, Store>& groups() const { return groups_; }

 private:
  const Entry& entry(const std::string& name, Entry::Type type) const;

  std::string source_;
  std::map<std::string, Entry> entries_;
  std::map<std::string, Store> groups_;
};

/// A kind of file that we store, such as {"model", 1}.
struct StoreFormat {
  const char* name;
  int version;  ///< the newest, which is the one written
};

/// Writes HDF5 atomically, with the root attributes `format` ("dormouse NAME") and
/// `format_version`. Equal stores give equal bytes. Safe from several threads.
void save_store(const Path& path, const StoreFormat& format, const Store& store);

/// Refuses a file that is not HDF5, is cut off or damaged, is of another kind, or comes from a
/// newer version. The integer `format_version` in the result tells an older file.
Store load_store(const Path& path, const StoreFormat& format);

/// Returns the NAME in a file's `format`, or an empty text when the file is not one of ours.
std::string stored_format(const Path& path);

}  // namespace dormouse
