// The header of a .npy file is a Python literal, such as
// {'descr': '<f4', 'fortran_order': False, 'shape': (2, 500), }
#include "io/recordings/npy_header.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/text.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

class HeaderParser {
 public:
  HeaderParser(std::string_view text, std::string source, bool allows_text)
      : text_(text), source_(std::move(source)), allows_text_(allows_text) {}

  NpyHeader parse() {
    NpyHeader header;
    bool has_shape = false;
    expect('{');
    while (!accept('}')) {
      const std::string key = quoted();
      expect(':');
      if (key == "descr") {
        read_fields(header);
      } else if (key == "shape") {
        header.shape = sizes();
        has_shape = true;
      } else {
        const std::string_view value = word();
        require(key == "fortran_order" && (value == "True" || value == "False"));
        header.column_major = value == "True";
      }
      accept(',');
    }
    require(has_shape && !header.fields.empty());
    return header;
  }

 private:
  void require(bool condition) const {
    if (condition) return;
    refuse(
        "{}: the header of this NumPy file is damaged, or describes nested data. Save a plain "
        "array of numbers again",
        source_);
  }

  bool accept(char mark) {
    text_.remove_prefix(std::min(text_.find_first_not_of(' '), text_.size()));
    if (!text_.starts_with(mark)) return false;
    text_.remove_prefix(1);
    return true;
  }

  void expect(char mark) { require(accept(mark)); }

  std::string_view take_until(const char* ends) {
    const std::size_t end = text_.find_first_of(ends);
    require(end != std::string_view::npos);
    const std::string_view taken = text_.substr(0, end);
    text_.remove_prefix(end);
    return taken;
  }

  std::string_view word() { return trim(take_until(",)}")); }

  std::string quoted() {
    const char* quote = accept('"') ? "\"" : "'";
    if (*quote == '\'') expect('\'');
    const std::string_view content = take_until(quote);
    expect(*quote);
    return as_utf8(content);
  }

  std::vector<Index> sizes() {
    std::vector<Index> shape;
    expect('(');
    while (!accept(')')) {
      std::string_view digits = word();
      if (digits.ends_with('L')) digits.remove_suffix(1);  // from Python 2
      const auto size = parse_number(digits);
      require(size && *size >= 0 && *size < 0x1p53 && *size == std::floor(*size));
      shape.push_back(static_cast<Index>(*size));
      accept(',');
    }
    return shape;
  }

  void add_field(NpyHeader& header, std::string name) {
    const std::string type = quoted();
    if (allows_text_ && type.size() > 2 && (type[1] == 'U' || type[1] == 'S')) {
      constexpr int kMaxLetters = 1000;  // No stage has a longer name.
      const double letters = parse_number(type.substr(2)).value_or(0);
      require(letters >= 1 && letters <= kMaxLetters);
      const int bytes = static_cast<int>(letters) * (type[1] == 'U' ? 4 : 1);
      header.fields.push_back({std::move(name), type[1], bytes});
      return;
    }
    const std::vector<std::string> known = {"f4", "f8", "i1", "i2", "i4",
                                            "i8", "u1", "u2", "u4", "u8"};
    if (type.find_first_of("<>|") != 0 || std::ranges::count(known, type.substr(1)) == 0) {
      refuse(
          "{}: the array holds '{:.20}', not integers or floats of 32 or 64 bits. Save it as "
          "array.astype('float32')",
          source_, type);
    }
    header.fields.push_back(
        {std::move(name), type[1], type[2] - '0', type[0] == '>', header.element_bytes});
    header.element_bytes += header.fields.back().bytes;
  }

  void read_fields(NpyHeader& header) {
    require(header.fields.empty());
    if (!accept('[')) return add_field(header, "");
    while (!accept(']')) {
      expect('(');
      std::string name = quoted();
      expect(',');
      add_field(header, std::move(name));
      expect(')');
      accept(',');
    }
  }

  std::string_view text_;
  std::string source_;
  bool allows_text_;
};

}  // namespace

NpyHeader read_npy_header(const RandomAccessFile& file, bool allows_text) {
  constexpr Index kMaxHeaderBytes = 1 << 20;
  constexpr Index kLengthOffset = 8;  // after the signature and the version
  const std::string start = file.bytes(0, 12).append(12, '\0');
  const Index length_bytes = start[6] == 1 ? 2 : 4;
  Index length = 0;
  for (Index i = 0; i < length_bytes; ++i) {
    length += Index{static_cast<unsigned char>(start[kLengthOffset + i])} << (8 * i);
  }
  const Index offset = kLengthOffset + length_bytes;
  if (length > kMaxHeaderBytes || offset + length > file.size()) {
    refuse("{}: this NumPy file is truncated within its header, or damaged. Copy or save it again",
           file.path().string());
  }
  const std::string text = file.bytes(offset, length);
  NpyHeader header = HeaderParser(text, file.path().string(), allows_text).parse();
  header.data_offset = offset + length;
  return header;
}

}  // namespace dormouse
