// Finds where the numbers of a MAT file of version 5 to 7 lie, without loading them.
#include <algorithm>
#include <array>

#include "io/binary/inflated.h"
#include "io/matlab/mat5.h"
#include "io/matlab/mat_variables.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

/// A tagged piece of the file, with its places in bytes.
struct Mat5Element {
  std::uint32_t type = 0;
  Index data = 0;
  Index size = 0;
  Index next = 0;  ///< where the element after it begins

  Index end() const { return data + size; }
};

/// Lists the arrays in some bytes, which are those of the file or of one unpacked variable.
class Mat5Walker {
 public:
  Mat5Walker(binary::ByteReader bytes, bool big_endian, MatFile::Content& content)
      : bytes_(std::move(bytes)), big_endian_(big_endian), content_(content) {}

  /// Reads the tag at `offset`. The element must end by `limit`.
  Mat5Element element_at(Index offset, Index limit) const {
    constexpr Index kTagBytes = 8;
    if (offset + kTagBytes > limit) throw mat5::Error("it is truncated");
    const std::uint32_t tag = word(offset);
    // Up to four bytes may lie in the tag itself.
    if (const Index small = tag >> 16; small > 0) {
      if (small > 4) throw mat5::Error("a variable is malformed");
      return {tag & 0xFFFF, offset + 4, small, offset + kTagBytes};
    }
    Mat5Element element{tag, offset + kTagBytes, word(offset + 4)};
    if (element.end() > limit) throw mat5::Error("it is truncated");
    element.next = element.end() + (tag == mat5::Compressed ? 0 : -element.size & 7);
    return element;
  }

  /// `name` is that of a struct's field. A variable holds its own.
  void add_array(const Mat5Element& array, std::string name = {}, int depth = 0) {
    constexpr std::uint32_t kComplexFlag = 0x800;
    if (array.type != mat5::Array) throw mat5::Error("a variable is malformed");
    if (array.size == 0) return;
    const Mat5Element flags = element_at(array.data, array.end());
    if (flags.size < 4) throw mat5::Error("a variable is malformed");
    const std::uint32_t bits = word(flags.data);
    const std::uint32_t kind = bits & 0xFF;
    const bool numeric = kind >= mat5::FirstNumeric && kind <= mat5::LastNumeric;
    if ((!numeric && kind != mat5::Struct && kind != mat5::Char) || (bits & kComplexFlag) != 0)
      return;

    const Mat5Element shape = element_at(flags.next, array.end());
    const Mat5Element own_name = element_at(shape.next, array.end());
    if (depth == 0) name = text_at(own_name.data, own_name.size);
    if (shape.size != 8 || name.empty()) return;
    const Index rows = static_cast<std::int32_t>(word(shape.data));
    const Index columns = static_cast<std::int32_t>(word(shape.data + 4));
    if (rows <= 0 || columns <= 0) return;

    const Mat5Element first = element_at(own_name.next, array.end());
    if (kind == mat5::Struct) {
      add_fields(first, array.end(), name, rows * columns, depth);
    } else if (kind == mat5::Char) {
      if (rows == 1 && columns <= kMaxMatTextLength) content_.texts[name] = text_of(first);
    } else {
      add_numbers(first, {name, rows, columns, kind >= mat5::FirstInteger});
    }
  }

 private:
  std::uint32_t word(Index offset) const {
    std::uint32_t value = 0;
    bytes_(offset, std::as_writable_bytes(std::span(&value, 1)));
    return big_endian_ ? __builtin_bswap32(value) : value;
  }

  std::string text_at(Index offset, Index size) const {
    std::string text(std::min(size, kMaxMatTextLength), '\0');
    bytes_(offset, std::as_writable_bytes(std::span(text)));
    return as_utf8(text.substr(0, text.find('\0')));
  }

  std::string text_of(const Mat5Element& element) const {
    const binary::NumberType type = type_of(element);
    if (type.bytes == 1) return text_at(element.data, element.size);
    const Index count = std::min(element.size / type.bytes, kMaxMatTextLength);
    return mat_text(*binary::stored_numbers(bytes_, type, {element.data, count, type.bytes}));
  }

  binary::NumberType type_of(const Mat5Element& element) const {
    // The kind and the size in bytes of each `mat5::DataType`, or a space for what is no number.
    constexpr std::string_view kKinds = " iuiuiuf f  iu  uuu";
    constexpr std::string_view kSizes = " 1122444 8  88  124";
    if (element.type >= kKinds.size() || kKinds[element.type] == ' ') {
      throw mat5::Error("an array has an unknown type of number");
    }
    return {kKinds[element.type], kSizes[element.type] - '0', big_endian_};
  }

  void add_numbers(const Mat5Element& values, MatFile::Variable variable) {
    const binary::NumberType type = type_of(values);
    const Index rows = variable.rows;
    const Index columns = variable.columns;
    if (values.size / type.bytes < rows * columns) {
      throw mat5::Error("a variable is larger than the file");
    }
    variable.line = [bytes = bytes_, type, offset = values.data, rows, columns](bool is_column,
                                                                                Index position) {
      const Index size = type.bytes;
      return binary::stored_numbers(
          bytes, type,
          is_column ? binary::Layout{offset + position * rows * size, rows, size}
                    : binary::Layout{offset + position * size, columns, rows * size});
    };
    content_.variables.push_back(std::move(variable));
  }

  /// A struct gives the width of its field names, the names, and then each element's values.
  void add_fields(const Mat5Element& widths, Index limit, const std::string& name, Index elements,
                  int depth) {
    // A longer array of structs is a list of events or trials, and not of channels.
    constexpr Index kMaxElements = 64;
    if (depth == kMaxStructDepth || elements > kMaxElements || widths.size < 4) return;
    const Index width = word(widths.data);
    const Mat5Element names = element_at(widths.next, limit);
    const Index fields = width > 0 ? names.size / width : 0;
    // The names are read first, so that packed bytes are read in order.
    if (fields > (limit - names.end()) / 8) throw mat5::Error("a struct lacks values");
    std::vector<std::string> field_names(std::min<Index>(fields, kMaxFields));
    for (Index i = 0; i < std::ssize(field_names); ++i) {
      field_names[i] = text_at(names.data + i * width, width);
    }
    Index offset = names.next;
    for (Index element = 0; element < elements && fields <= kMaxFields; ++element) {
      const std::string owner = elements == 1 ? name : fmt::format("{}({})", name, element + 1);
      for (const std::string& field : field_names) {
        const Mat5Element value = element_at(offset, limit);
        add_array(value, owner + "." + field, depth + 1);
        offset = value.next;
      }
    }
  }

  /// A struct with more fields than an EDF file can have channels is passed over.
  static constexpr Index kMaxFields = 9999;

  binary::ByteReader bytes_;
  bool big_endian_;
  MatFile::Content& content_;
};

}  // namespace

MatFile::Content list_mat5(const Path& path) {
  const binary::ByteReader file = binary::file_reader(path);
  const auto size = static_cast<Index>(file_size(path));
  const bool big_endian = first_bytes(path, mat5::kHeaderBytes).ends_with("MI");
  MatFile::Content content;
  Mat5Walker walker(file, big_endian, content);
  for (Index offset = mat5::kHeaderBytes; offset < size;) {
    const Mat5Element element = walker.element_at(offset, size);
    if (element.type == mat5::Compressed) {
      const auto inflated = binary::inflated_bytes(path, file, element.data, element.size);
      Mat5Walker inner(inflated.read, big_endian, content);
      inner.add_array(inner.element_at(0, inflated.size));
    } else {
      walker.add_array(element);
    }
    offset = element.next;
  }
  return content;
}

}  // namespace dormouse
