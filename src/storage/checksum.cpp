#include "storage/checksum.h"

#include <sys/stat.h>
#include <xxhash.h>

#include <ctime>
#include <fstream>
#include <memory>
#include <vector>

#include "core/error.h"
#include "core/system/platform.h"

namespace dormouse {
namespace {

std::string digits(XXH128_hash_t hash) {
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

std::string read_checksum(const Path& path) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(),
                                                                       &XXH3_freeState);
  XXH3_128bits_reset(state.get());
  std::ifstream stream(path, std::ios::binary);
  std::vector<char> block(1 << 20);
  while (stream.read(block.data(), std::ssize(block)) || stream.gcount() > 0) {
    XXH3_128bits_update(state.get(), block.data(), stream.gcount());
  }
  if (stream.bad()) throw std::runtime_error(path.string() + ": reading failed part-way");
  return digits(XXH3_128bits_digest(state.get()));
}

/// Names this state of a large file: any write changes its change time, which no tool can set back.
/// The name is empty for a small file, and for one so fresh that a further write might get the same
/// time.
std::string state_of(const Path& path) {
  constexpr off_t kMinRememberedBytes = 64 << 20;
  constexpr std::time_t kSettledSeconds = 60;
  struct stat file{};
  if (stat(path.c_str(), &file) != 0 || file.st_size < kMinRememberedBytes) return {};
  const auto [content, status] = platform::change_times(file);
  if (std::time(nullptr) - status.tv_sec < kSettledSeconds) return {};
  return checksum(fmt::format("{} {} {} {}.{} {}.{}", std::filesystem::canonical(path).string(),
                              file.st_ino, file.st_size, content.tv_sec, content.tv_nsec,
                              status.tv_sec, status.tv_nsec));
}

}  // namespace

std::string checksum(std::string_view bytes) {
  return digits(XXH3_128bits(bytes.data(), bytes.size()));
}

std::string file_checksum(const Path& path) {
  check_input(path, "input");
  const std::string state = state_of(path);
  if (state.empty()) return read_checksum(path);
  // The checksum is remembered, as each job of a sweep would otherwise read the whole dataset.
  const Path remembered = cache_folder() / "checksums" / state;
  std::string sum;
  if (std::ifstream(remembered) >> sum && sum.size() == state.size()) return sum;
  sum = read_checksum(path);
  try {
    if (state_of(path) == state) write_file(remembered, sum);
  } catch (const std::system_error&) {
    return sum;  // a cache that cannot be written only costs time
  }
  return sum;
}

}  // namespace dormouse
