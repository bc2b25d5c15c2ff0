#include "io/matlab/mat_file.h"

#include <matio.h>

#include <array>
#include <fstream>
#include <limits>
#include <map>
#include <mutex>

#include "core/error.h"
#include "core/text.h"
#include "io/matlab/mat5.h"
#include "storage/hdf5.h"

namespace dormouse {
namespace {

using VariableInfo = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// matio tells of some failures only through its log.
thread_local bool matio_failed = false;

void listen_to_matio() {
  [[maybe_unused]] static const int once = Mat_LogInitFunc("dormouse", [](int level, char*) {
    if (level <= MATIO_LOG_LEVEL_CRITICAL) matio_failed = true;
  });
  matio_failed = false;
}

/// matio takes a file that HDF5 cannot open for an empty one.
bool opens_as_hdf5(const Path& path) {
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  return file >= 0 && H5Fclose(file) >= 0;
}

bool is_real_matrix(const matvar_t& info) {
  return info.name != nullptr && *info.name != '\0' && info.class_type >= MAT_C_DOUBLE &&
         info.class_type <= MAT_C_UINT64 && info.isComplex == 0 && info.rank == 2 &&
         info.dims != nullptr && info.dims[0] > 0 && info.dims[1] > 0;
}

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

/// The open file. All use of matio happens under HDF5's lock, since matio calls into HDF5.
class MatFile::Source {
 public:
  explicit Source(const Path& path) : path_(path), hdf5_(mat_version(path) == MatVersion::Hdf5) {
    const RandomAccessFile bytes(path);
    constexpr Index kMaxZlibRatio = 1032;  // zlib cannot shrink data by more than this
    try {
      max_values_ = hdf5_ ? bytes.size() * kMaxZlibRatio : mat5::verify(bytes);
    } catch (const mat5::Error& error) {
      hdf5::refuse_damaged(path, error.what());
    }
    const auto held = hdf5::lock();
    listen_to_matio();
    const auto quiet = hdf5::lock();  // setting matio's log turns HDF5's printing on
    if (!hdf5_ || opens_as_hdf5(path)) file_ = Mat_Open(path.c_str(), MAT_ACC_RDONLY);
    if (file_ == nullptr) hdf5::refuse_damaged(path, "it is truncated or malformed");
  }
  ~Source() {
    const auto held = hdf5::lock();
    infos_.clear();
    Mat_Close(file_);
  }
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;

  const Path& path() const { return path_; }

  std::vector<Variable> list() {
    const auto held = hdf5::lock();
    std::vector<Variable> variables;
    while (VariableInfo info{Mat_VarReadNextInfo(file_), &Mat_VarFree}) {
      if (!is_real_matrix(*info) || infos_.contains(info->name)) continue;
      const double count = static_cast<double>(info->dims[0]) * static_cast<double>(info->dims[1]);
      if (count > max_values_) hdf5::refuse_damaged(path_, "a variable is larger than the file");
      if (count > std::numeric_limits<int>::max()) {
        refuse("{}: {} has over 2^31 values. Split the recording, or save it as EDF",
               path_.string(), info->name);
      }
      info->class_type = MAT_C_SINGLE;  // matio converts to this class as it reads
      variables.push_back(
          {info->name, static_cast<Index>(info->dims[0]), static_cast<Index>(info->dims[1])});
      infos_.emplace(variables.back().name, std::move(info));
    }
    return variables;
  }

  bool can_seek(const Variable& variable) const {
    return variable.is_vector() &&
           (hdf5_ || infos_.at(variable.name)->compression == MAT_COMPRESSION_NONE);
  }

  /// Reads a part of a vector, or a whole matrix.
  void read(const Variable& variable, Index first, std::span<float> out) {
    const auto held = hdf5::lock();
    listen_to_matio();
    matvar_t* info = infos_.at(variable.name).get();
    const int count = static_cast<int>(out.size());
    int status = 0;
    if (hdf5_) {
      std::array start = {0, 0};
      std::array stride = {1, 1};
      std::array edge = {static_cast<int>(variable.rows), static_cast<int>(variable.columns)};
      if (variable.is_vector()) {
        const int axis = variable.rows == 1 ? 1 : 0;
        start[axis] = static_cast<int>(first);
        edge[axis] = count;
      }
      status = Mat_VarReadData(file_, info, out.data(), start.data(), stride.data(), edge.data());
    } else {
      status = Mat_VarReadDataLinear(file_, info, out.data(), static_cast<int>(first), 1, count);
    }
    if (status != 0 || matio_failed) hdf5::refuse_damaged(path_, variable.name + " cannot be read");
  }

 private:
  Path path_;
  bool hdf5_;
  Index max_values_ = 0;
  mat_t* file_ = nullptr;
  std::map<std::string, VariableInfo> infos_;
};

class MatFile::VariableChannel : public Channel {
 public:
  VariableChannel(std::shared_ptr<Source> source, Variable variable, double rate)
      : Channel({variable.name, rate, variable.rows * variable.columns, ""}),
        source_(std::move(source)),
        variable_(std::move(variable)) {}

  void read(Index first, std::span<float> out) const override {
    ensure(first >= 0 && first + std::ssize(out) <= info().samples, "samples inside the channel");
    if (out.empty()) return;
    if (source_->can_seek(variable_)) {
      source_->read(variable_, first, out);
    } else {
      std::copy_n(loaded().begin() + first, out.size(), out.begin());
    }
  }

 private:
  const std::vector<float>& loaded() const {
    const std::lock_guard guard(mutex_);
    if (values_.empty()) {
      std::vector<float> values(info().samples);
      source_->read(variable_, 0, values);
      values_ = std::move(values);
    }
    return values_;
  }

  std::shared_ptr<Source> source_;
  Variable variable_;
  mutable std::mutex mutex_;
  mutable std::vector<float> values_;
};

MatFile::MatFile(const Path& path, std::string_view what) : what_(what) {
  check_input(path, what);
  if (mat_version(path) == MatVersion::None) {
    refuse(
        "{}: this {} file is not a MAT file of version 5 to 7.3. Check the path, or save it "
        "again from MATLAB",
        path.string(), what);
  }
  source_ = std::make_shared<Source>(path);
  variables_ = source_->list();
}

const MatFile::Variable& MatFile::variable(const std::string& name) const {
  std::vector<std::string> names;
  for (const Variable& variable : variables_) {
    if (variable.name == name) return variable;
    names.push_back(variable.name);
  }
  refuse("{}: there is no numeric variable '{}' (it holds: {}). Give an AccuSleep {} file",
         source_->path().string(), name, names.empty() ? "no numbers" : join(names), what_);
}

ChannelPtr MatFile::channel(const Variable& variable, double rate) const {
  return std::make_shared<VariableChannel>(source_, variable, rate);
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
