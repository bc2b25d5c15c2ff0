#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace dormouse::networks {

/// A small zip file in memory, whose members are stored or deflated. Throws `Malformed`.
class ZipArchive {
 public:
  /// Reads the list of members. `bytes` must outlive the archive.
  explicit ZipArchive(std::string_view bytes);

  std::vector<std::string> names() const;
  bool has(const std::string& name) const { return members_.contains(name); }
  /// Unpacks a member, and checks its size and its checksum.
  std::string read(const std::string& name) const;

 private:
  struct Member {
    std::uint16_t flags = 0;
    std::uint16_t method = 0;
    std::uint32_t checksum = 0;
    std::uint32_t packed_bytes = 0;
    std::uint32_t unpacked_bytes = 0;
    std::uint32_t header_offset = 0;
  };

  std::string_view bytes_;
  std::map<std::string, Member> members_;
};

}  // namespace dormouse::networks
