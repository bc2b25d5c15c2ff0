#include "io/checksum.h"

#include <xxhash.h>

#include <fstream>
#include <memory>
#include <vector>

#include "core/error.h"

namespace dormouse {
namespace {

std::string digits(XXH128_hash_t hash) {
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

}  // namespace

std::string checksum(std::string_view bytes) {
  return digits(XXH3_128bits(bytes.data(), bytes.size()));
}

std::string file_checksum(const Path& path) {
  check_input(path, "input");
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

}  // namespace dormouse
