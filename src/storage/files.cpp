#include "storage/files.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <random>
#include <system_error>

#include "core/error.h"
#include "core/text.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;

Path folder_of(const Path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

/// Returns errno, or 0.
int flush_to_disk(const Path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  const int error = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
  close(descriptor);
  return error;
}

[[noreturn]] void fail_to_write(const Path& path, int error) {
  throw std::system_error(error, std::generic_category(), path.string() + ": cannot be written");
}

void check_not_workbook(const Path& path) {
  const std::string extension = lowercase(path.extension().string());
  if (extension != ".xlsx" && extension != ".xls") return;
  refuse("{}: dormouse writes no Excel workbooks. Use .csv or .tsv, which Excel opens",
         path.string());
}

}  // namespace

AtomicOutput::AtomicOutput(Path target) : target_(std::move(target)) {
  if (!target_.has_filename()) target_ = target_.parent_path();
  std::error_code error;
  fs::create_directories(folder_of(target_), error);
  if (error) fail_to_write(target_, error.value());
  // The name is random, as process ids repeat among the machines that share a file system.
  std::random_device entropy;
  temporary_ = folder_of(target_) / fmt::format(".dormouse-{:08x}{:08x}.tmp", entropy(), entropy());
}

AtomicOutput::~AtomicOutput() {
  std::error_code ignored;
  fs::remove_all(temporary_, ignored);
}

void AtomicOutput::commit() {
  if (const int error = flush_to_disk(temporary_)) fail_to_write(target_, error);
  std::error_code error;
  fs::rename(temporary_, target_, error);
  if (error) fail_to_write(target_, error.value());
  flush_to_disk(folder_of(target_));  // best effort: some file systems cannot
}

void write_file(const Path& path, std::string_view content) {
  AtomicOutput output(path);
  std::ofstream stream(output.temporary(), std::ios::binary);
  stream << content;
  stream.close();
  if (!stream) fail_to_write(path, errno);
  output.commit();
}

void check_output(const Path& path, bool force) {
  check_not_workbook(path);
  std::error_code ignored;
  const auto status = fs::status(path, ignored);
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    refuse("{}: this is a folder or a device. Give the name of a file to write", path.string());
  }
  if (fs::exists(status) && !force) {
    refuse("{}: the file exists. Choose another name, or add --force to replace it", path.string());
  }
  Path folder = folder_of(path);
  while (!fs::exists(folder, ignored) && folder != folder_of(folder)) folder = folder_of(folder);
  if (!fs::is_directory(folder, ignored) || access(folder.c_str(), W_OK) != 0) {
    refuse("{}: cannot write in {}. Choose another place with --out", path.string(),
           folder.string());
  }
}

bool is_same_file(const Path& a, const Path& b) {
  std::error_code absent;
  return std::filesystem::equivalent(a, b, absent);
}

void check_not_input(const Path& output, const Path& input) {
  if (is_same_file(output, input)) {
    refuse("{}: this is an input of the command. Choose another --out", output.string());
  }
}

std::string stem_of(const Path& path) {
  std::error_code ignored;
  Path whole = fs::absolute(path, ignored).lexically_normal();
  if (!whole.has_filename()) whole = whole.parent_path();
  return (fs::is_directory(whole, ignored) ? whole.filename() : whole.stem()).string();
}

std::string relative_name(const Path& file, const Path& folder) {
  return (fs::proximate(fs::absolute(file).parent_path(), folder) / file.filename())
      .lexically_normal()
      .string();
}

void check_input(const Path& path, std::string_view what) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) {
    refuse("{}: this is a folder. Give the {} file itself{}", path.string(), what,
           what == "dataset" && fs::exists(path / "dataset.yaml", ignored)
               ? ", " + (path / "dataset.yaml").string()
               : "");
  }
  if (access(path.c_str(), R_OK) != 0) {
    refuse("{}: cannot read this {} file ({}). Check the path", path.string(), what,
           std::generic_category().message(errno));
  }
}

Path cache_folder() {
  if (const auto chosen = environment("DORMOUSE_CACHE")) return *chosen;
  if (const auto base = environment("XDG_CACHE_HOME")) return Path(*base) / "dormouse";
  if (const auto home = environment("HOME")) return Path(*home) / ".cache" / "dormouse";
  return fs::temp_directory_path() / fmt::format("dormouse-cache-{}", getuid());
}

}  // namespace dormouse
