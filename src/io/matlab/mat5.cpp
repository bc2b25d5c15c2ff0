#include "io/matlab/mat5.h"

#include <zlib.h>

#include <algorithm>
#include <cstring>
#include <functional>
#include <memory>
#include <utility>

namespace dormouse::mat5 {
namespace {

struct Element {
  std::uint32_t type = 0;
  std::string_view data;
};

Element take_element(Cursor& cursor) {
  const std::uint32_t tag = cursor.word();
  if (const std::uint32_t small_size = tag >> 16) {
    return {tag & 0xFFFF, Cursor(cursor.take(4)).take(small_size)};
  }
  const Index size = cursor.word();
  const Element element = {tag, cursor.take(size)};
  if (tag != Compressed) cursor.take(std::min(-size & 7, cursor.left()));
  return element;
}

/// Passes one zlib stream from `source` to `sink`, piece by piece.
void inflate_stream(const std::function<std::string_view()>& source,
                    const std::function<void(std::string_view)>& sink) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, &inflateEnd);
  std::string piece(1 << 16, '\0');
  for (int status = Z_OK; status != Z_STREAM_END;) {
    if (stream.avail_in == 0) {
      const std::string_view input = source();
      stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
      stream.avail_in = input.size();
    }
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) throw Error("its compressed data is corrupt");
    sink(std::string_view(piece).substr(0, piece.size() - stream.avail_out));
  }
}

template <typename Stored>
std::vector<double> widened(std::string_view data) {
  std::vector<double> numbers(data.size() / sizeof(Stored));
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    Stored value;
    std::memcpy(&value, data.data() + i * sizeof(Stored), sizeof(Stored));
    numbers[i] = static_cast<double>(value);
  }
  return numbers;
}

std::vector<double> numbers_of(const Element& element) {
  switch (element.type) {
    case Int8:
      return widened<std::int8_t>(element.data);
    case Uint8:
    case Utf8:
      return widened<std::uint8_t>(element.data);
    case Int16:
      return widened<std::int16_t>(element.data);
    case Uint16:
    case Utf16:
      return widened<std::uint16_t>(element.data);
    case Int32:
      return widened<std::int32_t>(element.data);
    case Uint32:
    case Utf32:
      return widened<std::uint32_t>(element.data);
    case Single:
      return widened<float>(element.data);
    case Double:
      return widened<double>(element.data);
    case Int64:
      return widened<std::int64_t>(element.data);
    case Uint64:
      return widened<std::uint64_t>(element.data);
    default:
      throw Error("an array has an unknown type of number");
  }
}

class Parser {
 public:
  std::vector<Value> variables(std::string_view bytes) {
    std::vector<Value> found;
    for (Cursor cursor(bytes); cursor.left() >= 8;) {
      const Element element = take_element(cursor);
      found.push_back(element.type == Compressed ? inflated(element.data) : array(element, 0));
    }
    return found;
  }

 private:
  /// Deeper nesting is taken for damage, before it can overflow the stack.
  static constexpr int kMaxDepth = 32;
  /// Each value counts this much against the limit on memory, even if it is empty.
  static constexpr Index kBytesPerValue = 64;

  void spend(Index bytes) {
    bytes_left_ -= bytes;
    if (bytes_left_ < 0) throw Error("it holds more than 16 MB");
  }

  Value inflated(std::string_view compressed) {
    std::string bytes;
    inflate_stream([&] { return std::exchange(compressed, {}); },
                   [&](std::string_view piece) {
                     spend(std::ssize(piece));
                     bytes += piece;
                   });
    Cursor cursor(bytes);
    return array(take_element(cursor), 0);
  }

  static std::vector<std::string> field_names(Cursor& cursor) {
    const Index width = Cursor(take_element(cursor).data).word();
    Cursor names(take_element(cursor).data);
    if (names.left() / std::max<Index>(width, 1) > cursor.left() / 8)
      throw Error("a struct lacks values");
    std::vector<std::string> fields;
    while (width > 0 && names.left() > 0) {
      const std::string_view padded = names.take(width);
      fields.emplace_back(padded.substr(0, padded.find('\0')));
    }
    return fields;
  }

  Value array(const Element& element, int depth) {
    if (element.type != Array || depth > kMaxDepth) throw Error("an array is malformed");
    spend(kBytesPerValue);
    Value value;
    if (element.data.empty()) return value;
    Cursor cursor(element.data);
    const std::uint32_t flags = Cursor(take_element(cursor).data).word();
    const std::uint32_t array_class = flags & 0xFF;
    const bool complex = (flags & 0x800) != 0;
    double count = 1;
    if (array_class != Opaque) {
      for (Cursor sizes(take_element(cursor).data); sizes.left() > 0;) {
        value.shape.push_back(sizes.word());
        count *= static_cast<double>(value.shape.back());
      }
    }
    value.name = take_element(cursor).data;
    if (array_class == Opaque) {
      value.kind = Value::Kind::Opaque;
      take_element(cursor);  // the type system, "MCOS"
      value.text = take_element(cursor).data;
      value.items.push_back(array(take_element(cursor), depth + 1));
    } else if (array_class == Cell || array_class == Struct) {
      value.kind = array_class == Cell ? Value::Kind::Cells : Value::Kind::Struct;
      if (array_class == Struct) value.fields = field_names(cursor);
      while (cursor.left() > 0) value.items.push_back(array(take_element(cursor), depth + 1));
    } else if (array_class == Char) {
      value.kind = Value::Kind::Text;
      for (const double code :
           count > 0 ? numbers_of(take_element(cursor)) : std::vector<double>()) {
        value.text += code >= ' ' && code <= '~' ? static_cast<char>(code) : '?';
      }
    } else if (array_class >= FirstNumeric && array_class <= LastNumeric && !complex) {
      value.kind = Value::Kind::Numbers;
      if (count > 0) value.numbers = numbers_of(take_element(cursor));
      if (static_cast<double>(value.numbers.size()) != count) throw Error("an array lacks values");
    }
    return value;
  }

  Index bytes_left_ = 16 << 20;
};

}  // namespace

std::string_view Cursor::take(Index count) {
  if (count < 0 || count > left()) throw Error("it is truncated");
  const std::string_view taken = bytes_.substr(0, count);
  bytes_.remove_prefix(count);
  return taken;
}

std::uint32_t Cursor::word() {
  std::uint32_t value = 0;
  std::memcpy(&value, take(sizeof value).data(), sizeof value);
  return value;
}

const Value* Value::find(std::string_view field) const {
  const std::size_t position = std::ranges::find(fields, field) - fields.begin();
  return position < std::min(fields.size(), items.size()) ? &items[position] : nullptr;
}

const Value& Value::at(std::string_view field) const {
  if (const Value* found = find(field)) return *found;
  throw Error("it lacks the property " + std::string(field));
}

Index verify(const RandomAccessFile& file) {
  const bool big_endian = file.bytes(kHeaderBytes - 2, 2) == "MI";
  const Index file_size = file.size();
  Index longest = 0;
  for (Index offset = kHeaderBytes; offset < file_size;) {
    const std::string tag = file.bytes(offset, 8);
    Cursor cursor(tag);
    const auto word = [&] { return big_endian ? __builtin_bswap32(cursor.word()) : cursor.word(); };
    const std::uint32_t type = word();
    Index length = word();
    offset += 8;
    const Index end = offset + length;
    if (end > file_size) throw Error("it is truncated");
    if (type == Compressed) {
      std::string input;
      const auto source = [&] {
        input = file.bytes(offset, std::min<Index>(end - offset, 1 << 16));
        offset += std::ssize(input);
        return std::string_view(input);
      };
      length = 0;
      inflate_stream(source, [&](std::string_view piece) { length += std::ssize(piece); });
    } else if (type != Array) {
      throw Error("a variable is malformed");
    }
    longest = std::max(longest, length);
    offset = end;
  }
  return longest;
}

std::vector<Value> parse(std::string_view bytes) { return Parser().variables(bytes); }

}  // namespace dormouse::mat5
