#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/signal.h"
#include "storage/files.h"

namespace dormouse {

enum class MatVersion { None, Five, Hdf5 };  ///< Five stands for 5 to 7, Hdf5 for 7.3

/// Tells the version by the header. Returns None for a file that cannot be read.
MatVersion mat_version(const Path& path);

/// The real numeric matrices of a MAT file, read with matio.
class MatFile {
 public:
  struct Variable {
    std::string name;
    Index rows = 0;
    Index columns = 0;

    bool is_vector() const { return rows == 1 || columns == 1; }
  };

  /// Refuses a file that is cut off or damaged. `what` is its role in messages.
  MatFile(const Path& path, std::string_view what);

  const std::vector<Variable>& variables() const { return variables_; }
  /// Finds a variable by name, and refuses a missing one with a list of all.
  const Variable& variable(const std::string& name) const;
  /// Gives the values in column-major order. They are read in blocks, except from a compressed
  /// variable before version 7.3, which the first read loads whole. The channel may outlive this
  /// object.
  ChannelPtr channel(const Variable& variable, double rate) const;

 private:
  class Source;
  class VariableChannel;

  std::string what_;
  std::shared_ptr<Source> source_;
  std::vector<Variable> variables_;
};

/// Atomically writes a version 5 file with one column of doubles.
void write_mat_column(const Path& path, const char* name, std::vector<double> values);

}  // namespace dormouse
