#include "io/binary/numbers.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "storage/random_access_file.h"

namespace dormouse::binary {
namespace {

/// So many bytes are fetched at once. They stay in the second-level cache.
constexpr Index kFetchBytes = 128 << 10;
/// Copying this many bytes costs about one system call, so wider spaces between blocks are skipped.
constexpr Index kMinSkippedBytes = 4096;

template <typename Stored, typename Value>
void decode(const std::byte* in, Index step, bool big_endian, std::span<Value> out) {
  // With a step that the compiler knows, the usual case is vectorized.
  if (step == sizeof(Stored) && !big_endian) {
    for (std::size_t i = 0; i < out.size(); ++i) {
      Stored value;
      std::memcpy(&value, in + i * sizeof value, sizeof value);
      out[i] = static_cast<Value>(value);
    }
    return;
  }
  for (Index i = 0; i < std::ssize(out); ++i) {
    std::array<std::byte, sizeof(Stored)> bytes;
    std::memcpy(bytes.data(), in + i * step, sizeof(Stored));
    if (big_endian) std::ranges::reverse(bytes);
    out[i] = static_cast<Value>(std::bit_cast<Stored>(bytes));
  }
}

template <typename Value>
auto decoder_for(const NumberType& type) {
  constexpr std::array kSigned = {decode<std::int8_t, Value>, decode<std::int16_t, Value>,
                                  decode<std::int32_t, Value>, decode<std::int64_t, Value>};
  constexpr std::array kUnsigned = {decode<std::uint8_t, Value>, decode<std::uint16_t, Value>,
                                    decode<std::uint32_t, Value>, decode<std::uint64_t, Value>};
  if (type.kind == 'f') return type.bytes == 4 ? &decode<float, Value> : &decode<double, Value>;
  return (type.kind == 'i' ? kSigned : kUnsigned)[std::countr_zero<unsigned>(type.bytes)];
}

class StoredNumbers final : public Numbers {
 public:
  StoredNumbers(ByteReader bytes, NumberType type, Layout layout)
      : Numbers(layout.count), bytes_(std::move(bytes)), type_(type), layout_(layout) {
    if (layout_.block_numbers > 0) return;
    layout_.block_numbers = 1 + kFetchBytes / layout_.step;
    layout_.block_bytes = layout_.block_numbers * layout_.step;
  }

  void read(Index first, std::span<float> out) const override { fill(first, out); }
  void read(Index first, std::span<double> out) const override { fill(first, out); }

 private:
  Index offset_of(Index position) const {
    return layout_.offset + position / layout_.block_numbers * layout_.block_bytes +
           position % layout_.block_numbers * layout_.step;
  }

  Index left_in_block(Index position) const {
    return layout_.block_numbers - position % layout_.block_numbers;
  }

  template <typename Value>
  void fill(Index first, std::span<Value> out) const {
    ensure(first >= 0 && first + std::ssize(out) <= size(), "samples inside the channel");
    const Index between = layout_.block_bytes - layout_.block_numbers * layout_.step;
    const Index more_blocks = between < kMinSkippedBytes ? kFetchBytes / layout_.block_bytes : 0;
    const auto decoder = decoder_for<Value>(type_);
    std::vector<std::byte> buffer;
    while (!out.empty()) {
      const Index count =
          std::min(left_in_block(first) + more_blocks * layout_.block_numbers, std::ssize(out));
      const Index offset = offset_of(first);
      buffer.resize(offset_of(first + count - 1) + type_.bytes - offset);
      bytes_(offset, buffer);
      for (Index done = 0; done < count;) {
        const Index run = std::min(left_in_block(first + done), count - done);
        decoder(&buffer[offset_of(first + done) - offset], layout_.step, type_.big_endian,
                out.subspan(done, run));
        done += run;
      }
      first += count;
      out = out.subspan(count);
    }
  }

  ByteReader bytes_;
  NumberType type_;
  Layout layout_;
};

class ScaledChannel final : public Channel {
 public:
  ScaledChannel(ChannelInfo info, NumbersPtr numbers, Scale scale)
      : Channel(std::move(info)), numbers_(std::move(numbers)), scale_(scale) {}

  void read(Index first, std::span<float> out) const override {
    numbers_->read(first, out);
    const auto [gain, zero, offset] = scale_;
    if (gain == 1 && zero == 0 && offset == 0) return;
    for (float& value : out) value = static_cast<float>((value - zero) * gain + offset);
  }

 private:
  NumbersPtr numbers_;
  Scale scale_;
};

}  // namespace

double Numbers::at(Index position) const {
  double value = 0;
  read(position, std::span(&value, 1));
  return value;
}

ByteReader file_reader(const Path& path) {
  check_input(path, "recording");
  return [file = std::make_shared<const RandomAccessFile>(path)](
             Index offset, std::span<std::byte> out) { file->read(offset, out); };
}

NumbersPtr stored_numbers(ByteReader bytes, NumberType type, Layout layout) {
  return std::make_shared<StoredNumbers>(std::move(bytes), type, layout);
}

ChannelPtr channel_of(std::string name, double rate, NumbersPtr numbers, Scale scale) {
  ChannelInfo info{std::move(name), rate, numbers->size()};
  return std::make_shared<ScaledChannel>(std::move(info), std::move(numbers), scale);
}

}  // namespace dormouse::binary
