#include "samples/savings.h"

#include <algorithm>
#include <cctype>

#include "core/text.h"

namespace dormouse::test {
namespace {

std::string replaced(const std::string& text, char old, const std::string& with) {
  return join(split(text, old), with);
}

/// Other letters than ASCII come out wrong, as in a title from another code page.
std::string utf16(const std::string& text, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : text) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

}  // namespace

std::vector<std::pair<std::string, std::string>> savings_of(const std::string& text) {
  std::string upper = text;
  std::ranges::transform(upper, upper.begin(), [](unsigned char c) { return std::toupper(c); });
  std::vector<std::pair<std::string, std::string>> savings = {
      {"as it is", text},
      {"byte-order mark", "\xEF\xBB\xBF" + text},
      {"UTF-16", utf16(replaced(text, '\n', "\r\n"), false)},
      {"big-endian UTF-16", utf16(text, true)},
      {"Windows line ends", replaced(text, '\n', "\r\n")},
      {"doubled returns", replaced(text, '\n', "\r\r\n")},
      {"old Mac line ends", replaced(text, '\n', "\r")},
      {"no last line end", text.substr(0, text.size() - 1)},
      {"a title in Windows-1252",
       "Donn\xE9"
       "es de la souris \x96 jour un\n\n" +
           text},
      {"empty rows", "\n" + text + "\n \n"},
      {"stray spaces", replaced(text, '\n', "  \n")},
      {"upper case", upper}};
  if (text.find_first_of(";\"") == std::string::npos && text.find(',') != std::string::npos) {
    std::string european = replaced(text, ',', ";");
    for (std::size_t i = 1; i < european.size(); ++i) {
      if (european[i] == '.' && std::isdigit(static_cast<unsigned char>(european[i - 1])) != 0) {
        european[i] = ',';
      }
    }
    savings.emplace_back("semicolons and decimal commas", european);
  }
  return savings;
}

}  // namespace dormouse::test
