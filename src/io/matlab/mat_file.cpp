#include "io/matlab/mat_file.h"

#include <matio.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <memory>

#include "core/error.h"
#include "core/text.h"
#include "io/matlab/mat5.h"
#include "io/matlab/mat_variables.h"
#include "storage/hdf5.h"

namespace dormouse {
namespace {

using VariableInfo = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

}  // namespace

MatVersion mat_version(const Path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return MatVersion::None;
  std::string header(mat5::kHeaderBytes, '\0');
  std::ifstream(path, std::ios::binary).read(header.data(), mat5::kHeaderBytes);
  using namespace std::string_view_literals;
  if (header.ends_with("\0\1IM"sv) || header.ends_with("\1\0MI"sv)) return MatVersion::Five;
  if (header.ends_with("\0\2IM"sv) || header.ends_with("\2\0MI"sv)) return MatVersion::Hdf5;
  return MatVersion::None;
}

std::string mat_text(const binary::Numbers& codes) {
  constexpr double kMicroSign = 0xB5;
  constexpr double kGreekMu = 0x3BC;
  std::vector<double> values(codes.size());
  codes.read(0, values);
  std::string text;
  for (const double code : values) {
    if (code == kMicroSign || code == kGreekMu) {
      text += "\u00B5";
    } else if (code != 0) {
      text += code >= ' ' && code <= '~' ? static_cast<char>(code) : '?';
    }
  }
  return text;
}

MatFile::MatFile(const Path& path, std::string_view what) : path_(path), what_(what) {
  check_input(path, what);
  const MatVersion version = mat_version(path);
  if (version == MatVersion::None) {
    refuse(
        "{}: this {} file is not a MAT file of version 5 to 7.3. Check the path, or save it "
        "again from MATLAB",
        path.string(), what);
  }
  try {
    content_ = version == MatVersion::Hdf5 ? list_mat73(path) : list_mat5(path);
  } catch (const mat5::Error& error) {
    hdf5::refuse_damaged(path, error.what());
  }
}

const MatFile::Variable* MatFile::find(const std::string& name) const {
  const auto found = std::ranges::find(variables(), name, &Variable::name);
  return found == variables().end() ? nullptr : &*found;
}

const MatFile::Variable& MatFile::variable(const std::string& name) const {
  if (const Variable* found = find(name)) return *found;
  std::vector<std::string> names;
  for (const Variable& other : variables()) names.push_back(other.name);
  refuse("{}: there is no numeric variable '{}' (it holds: {}). Give an AccuSleep {} file",
         path_.string(), name, names.empty() ? "no numbers" : join(names), what_);
}

std::string MatFile::text(const std::string& name) const {
  const auto found = content_.texts.find(name);
  return found == content_.texts.end() ? "" : std::string(trim(found->second));
}

ChannelPtr MatFile::channel(const Variable& variable, double rate) const {
  if (variable.is_vector()) return binary::channel_of(variable.name, rate, variable.values());
  std::vector<float> values;
  for (Index c = 0; c < variable.columns; ++c) {
    const binary::NumbersPtr column = variable.line(true, c);
    values.resize(values.size() + variable.rows);
    column->read(0, std::span(values).last(variable.rows));
  }
  return memory_channel({variable.name, rate}, std::move(values));
}

void write_mat_column(const Path& path, const char* name, std::vector<double> values) {
  AtomicOutput output(path);
  const auto held = hdf5::lock();
  std::array<std::size_t, 2> shape = {values.size(), 1};
  const VariableInfo variable(
      Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, shape.data(), values.data(), 0),
      &Mat_VarFree);
  // matio's own header holds the time, so equal labels would not give equal files.
  mat_t* file =
      Mat_CreateVer(output.temporary().c_str(), "MATLAB 5.0 MAT-file, from dormouse", MAT_FT_MAT5);
  bool written = file != nullptr && Mat_VarWrite(file, variable.get(), MAT_COMPRESSION_NONE) == 0;
  if (file != nullptr) Mat_Close(file);
  // matio does not notice a full disk.
  try {
    written = written && mat5::verify(RandomAccessFile(output.temporary())) >
                             std::ssize(values) * Index{sizeof(double)};
  } catch (const mat5::Error&) {
    written = false;
  }
  if (!written) {
    throw std::runtime_error(path.string() + ": cannot be written. Check the space on the disk");
  }
  output.commit();
}

}  // namespace dormouse
