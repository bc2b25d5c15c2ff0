// A zlib stream can only be unpacked from its start. So the state of the unpacker is saved at the
// start of each span of the content, and a read resumes from the nearest.
#include "io/binary/inflated.h"

#include <zlib.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <vector>

#include "storage/hdf5.h"

namespace dormouse::binary {
namespace {

/// A saved state takes 40 kB, and a span of this size takes a few milliseconds to unpack.
constexpr Index kSpanBytes = 1 << 20;
/// Each thread keeps so many spans: enough to read three channels across the end of a span.
constexpr std::size_t kCachedSpans = 6;

/// Owns zlib's state, which must not move.
struct Unpacker {
  Unpacker() {
    if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
  }
  Unpacker(const Unpacker& other) {
    if (inflateCopy(&stream, const_cast<z_stream*>(&other.stream)) != Z_OK) throw std::bad_alloc();
  }
  Unpacker& operator=(const Unpacker&) = delete;
  ~Unpacker() { inflateEnd(&stream); }

  z_stream stream{};
};

class InflatedStream {
 public:
  InflatedStream(Path path, ByteReader file, Index offset, Index length)
      : path_(std::move(path)), file_(std::move(file)), offset_(offset), length_(length) {
    Unpacker unpacker;
    std::vector<std::byte> span;
    do {
      saved_.push_back(unpacker);
    } while (unpack_span(unpacker.stream, span));
    size_ = static_cast<Index>(unpacker.stream.total_out);
  }

  Index size() const { return size_; }

  void read(Index offset, std::span<std::byte> out) const {
    ensure(offset >= 0 && offset + std::ssize(out) <= size_, "bytes inside the stream");
    while (!out.empty()) {
      const std::vector<std::byte>& span = cached_span(offset / kSpanBytes);
      const Index count = std::min(std::ssize(span) - offset % kSpanBytes, std::ssize(out));
      if (count <= 0) refuse("{}: the file changed while it was read", path_.string());
      std::copy_n(span.begin() + offset % kSpanBytes, count, out.begin());
      offset += count;
      out = out.subspan(count);
    }
  }

 private:
  struct CachedSpan {
    Index stream, number;
    std::vector<std::byte> bytes;
  };

  /// Returns whether the stream goes on after this span.
  bool unpack_span(z_stream& stream, std::vector<std::byte>& span) const {
    constexpr Index kInputBytes = 64 << 10;
    span.resize(kSpanBytes);
    stream.next_out = reinterpret_cast<Bytef*>(span.data());
    stream.avail_out = span.size();
    std::vector<std::byte> input;
    int status = Z_OK;
    while (status == Z_OK && stream.avail_out > 0) {
      const auto taken = static_cast<Index>(stream.total_in);
      input.resize(std::min(kInputBytes, length_ - taken));
      file_(offset_ + taken, input);
      stream.next_in = reinterpret_cast<Bytef*>(input.data());
      stream.avail_in = input.size();
      status = inflate(&stream, Z_NO_FLUSH);
    }
    if (status != Z_OK && status != Z_STREAM_END) {
      hdf5::refuse_damaged(path_, "its compressed data is corrupt");
    }
    span.resize(span.size() - stream.avail_out);
    return status == Z_OK;
  }

  const std::vector<std::byte>& cached_span(Index number) const {
    thread_local std::deque<CachedSpan> cache;
    for (const CachedSpan& span : cache) {
      if (span.stream == identity_ && span.number == number) return span.bytes;
    }
    CachedSpan span{identity_, number};
    Unpacker unpacker(saved_[number]);
    unpack_span(unpacker.stream, span.bytes);
    if (cache.size() == kCachedSpans) cache.pop_front();
    return cache.emplace_back(std::move(span)).bytes;
  }

  static inline std::atomic<Index> streams_made = 0;

  Index identity_ = ++streams_made;  ///< An address would not do, as a later stream may get it.
  Path path_;
  ByteReader file_;
  Index offset_;
  Index length_;
  Index size_ = 0;
  std::deque<Unpacker> saved_;
};

}  // namespace

InflatedBytes inflated_bytes(const Path& path, ByteReader file, Index offset, Index length) {
  const auto stream = std::make_shared<const InflatedStream>(path, std::move(file), offset, length);
  return {stream->size(),
          [stream](Index from, std::span<std::byte> out) { stream->read(from, out); }};
}

}  // namespace dormouse::binary
