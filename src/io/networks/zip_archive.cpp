// A zip file ends in a record that points to its directory, and the directory points to a header
// before each member. Only the directory is sure to hold a member's sizes. The 64-bit records that
// PyTorch adds repeat the 32-bit ones in a file as small as ours, and are passed over.
#include "io/networks/zip_archive.h"

#include <zlib.h>

#include "core/format.h"
#include "io/networks/reading.h"

namespace dormouse::networks {
namespace {

constexpr std::string_view kEndSignature = "PK\5\6";
constexpr std::string_view kDirectorySignature = "PK\1\2";
constexpr std::string_view kMemberSignature = "PK\3\4";
constexpr std::uint16_t kEncryptedFlag = 1;
constexpr std::uint16_t kStored = 0;
constexpr std::uint16_t kDeflated = 8;

Cursor cursor_at(std::string_view bytes, Index offset) {
  Cursor cursor(bytes);
  cursor.take(offset);
  return cursor;
}

std::string inflated(std::string_view packed, std::uint32_t size) {
  std::string unpacked(size, '\0');
  z_stream stream{};
  if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
  stream.avail_in = packed.size();
  stream.next_out = reinterpret_cast<Bytef*>(unpacked.data());
  stream.avail_out = size;
  const bool whole = inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.avail_out == 0;
  inflateEnd(&stream);
  require(whole, "its compressed data is corrupt");
  return unpacked;
}

}  // namespace

ZipArchive::ZipArchive(std::string_view bytes) : bytes_(bytes) {
  const std::size_t end = bytes.rfind(kEndSignature);
  require(end != std::string_view::npos, "it is truncated");
  Cursor record(bytes.substr(end));
  record.take(10);  // the signature, and numbers for archives that span several disks
  const auto count = take_number<std::uint16_t>(record);
  record.take(4);  // the directory's size
  Cursor directory = cursor_at(bytes, record.word());

  Index total_bytes = 0;
  for (int i = 0; i < count; ++i) {
    require(directory.take(4) == kDirectorySignature, "its list of contents is damaged");
    directory.take(4);  // the versions of the format
    Member member;
    member.flags = take_number<std::uint16_t>(directory);
    member.method = take_number<std::uint16_t>(directory);
    directory.take(4);  // the time and date
    member.checksum = directory.word();
    member.packed_bytes = directory.word();
    member.unpacked_bytes = directory.word();
    const Index name_bytes = take_number<std::uint16_t>(directory);
    const Index extra_bytes = take_number<std::uint16_t>(directory);
    const Index comment_bytes = take_number<std::uint16_t>(directory);
    directory.take(8);  // the disk and the file's attributes
    member.header_offset = directory.word();
    members_[std::string(directory.take(name_bytes))] = member;
    directory.take(extra_bytes + comment_bytes);
    total_bytes += member.unpacked_bytes;
    require(total_bytes <= kMaxNetworkBytes, "it claims to hold more than 16 MB");
  }
}

std::vector<std::string> ZipArchive::names() const {
  std::vector<std::string> all;
  all.reserve(members_.size());
  for (const auto& [name, member] : members_) all.push_back(name);
  return all;
}

std::string ZipArchive::read(const std::string& name) const {
  require(has(name), fmt::format("it lacks its part '{}'", printable(name)));
  const Member& member = members_.at(name);
  require((member.flags & kEncryptedFlag) == 0, "it is encrypted");
  require(member.method == kStored || member.method == kDeflated,
          fmt::format("it is compressed by the unknown method {}", member.method));
  const std::string damaged = fmt::format("its part '{}' is damaged", printable(name));

  Cursor cursor = cursor_at(bytes_, member.header_offset);
  require(cursor.take(4) == kMemberSignature, damaged);
  cursor.take(22);  // what the directory says too
  const Index name_bytes = take_number<std::uint16_t>(cursor);
  const Index extra_bytes = take_number<std::uint16_t>(cursor);
  cursor.take(name_bytes + extra_bytes);
  const std::string_view packed = cursor.take(member.packed_bytes);
  std::string content =
      member.method == kStored ? std::string(packed) : inflated(packed, member.unpacked_bytes);

  const auto checksum = crc32(0, reinterpret_cast<const Bytef*>(content.data()), content.size());
  // PyTorch can be told to compute no checksums, and then writes zeros.
  require(content.size() == member.unpacked_bytes &&
              (member.checksum == 0 || member.checksum == checksum),
          damaged);
  return content;
}

}  // namespace dormouse::networks
