#include "storage/random_access_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "core/error.h"

namespace dormouse {
namespace {

[[noreturn]] void fail(const Path& path, const char* verb) {
  const int error = errno;
  throw std::system_error(error, std::generic_category(),
                          fmt::format("{}: cannot be {}", path.string(), verb));
}

}  // namespace

RandomAccessFile::RandomAccessFile(Path path, Mode mode)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(), (mode == Mode::Read ? O_RDONLY : O_RDWR) | O_CLOEXEC)) {
  if (descriptor_ < 0) fail(path_, "opened");
}

RandomAccessFile::~RandomAccessFile() { close(descriptor_); }

Index RandomAccessFile::size() const {
  struct stat status = {};
  if (fstat(descriptor_, &status) != 0) fail(path_, "read");
  return status.st_size;
}

void RandomAccessFile::read(Index offset, std::span<std::byte> out) const {
  while (!out.empty()) {
    const Index done = pread(descriptor_, out.data(), out.size(), offset);
    if (done < 0 && errno == EINTR) continue;
    if (done < 0) fail(path_, "read");
    if (done == 0) {
      refuse("{}: the file became shorter while it was read. Try again once it is complete",
             path_.string());
    }
    offset += done;
    out = out.subspan(done);
  }
}

std::string RandomAccessFile::bytes(Index offset, Index count) const {
  std::string content(std::clamp<Index>(size() - offset, 0, count), '\0');
  read(offset, std::as_writable_bytes(std::span(content)));
  return content;
}

void RandomAccessFile::write(Index offset, std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const Index done = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    if (done < 0 && errno == EINTR) continue;
    if (done < 0) fail(path_, "written");
    offset += done;
    bytes = bytes.subspan(done);
  }
}

std::string first_bytes(const Path& path, Index count) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return {};
  std::string bytes(count, '\0');
  bytes.resize(std::ifstream(path, std::ios::binary).read(bytes.data(), count).gcount());
  return bytes;
}

}  // namespace dormouse
