#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "core/signal.h"
#include "io/binary/numbers.h"
#include "storage/files.h"

namespace dormouse {

enum class MatVersion { None, Five, Hdf5 };  ///< Five stands for 5 to 7, Hdf5 for 7.3

/// Tells the version by the header. Returns None for a file that cannot be read.
MatVersion mat_version(const Path& path);

/// The real numeric matrices and the short texts of a MAT file. A field of a struct is named as in
/// MATLAB: `data.eeg`. Values are read in blocks when asked for, and may outlive this object.
class MatFile {
 public:
  struct Variable {
    std::string name;
    Index rows = 0;
    Index columns = 0;
    bool is_integer = false;  ///< by its class in MATLAB, however it is stored
    /// Gives a column or a row, counted from 0.
    std::function<binary::NumbersPtr(bool is_column, Index position)> line;

    bool is_vector() const { return rows == 1 || columns == 1; }
    /// Gives one of the lines that run along the longer axis. A vector has only the first.
    binary::NumbersPtr values(Index position = 0) const { return line(rows >= columns, position); }
  };

  struct Content {
    std::vector<Variable> variables;
    std::map<std::string, std::string> texts;
  };

  /// Refuses a file that is cut off or damaged. `what` is its role in messages.
  MatFile(const Path& path, std::string_view what);

  const Path& path() const { return path_; }
  const std::vector<Variable>& variables() const { return content_.variables; }
  /// Finds a variable by name, or returns null.
  const Variable* find(const std::string& name) const;
  /// Finds a variable by name, and refuses a missing one with a list of all.
  const Variable& variable(const std::string& name) const;
  /// Returns the text of this name, which is empty if there is none.
  std::string text(const std::string& name) const;
  /// Gives all values in column-major order. A matrix is loaded whole, and a vector is not.
  ChannelPtr channel(const Variable& variable, double rate) const;

 private:
  Path path_;
  std::string what_;
  Content content_;
};

/// Atomically writes a version 5 file with one column of doubles.
void write_mat_column(const Path& path, const char* name, std::vector<double> values);

}  // namespace dormouse
