// Works in the current folder: it writes its seeds to seeds/, and each input to scratch/input.
#include <cstdint>
#include <fstream>

#include "core/terminal.h"
#include "samples/parsers.h"

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  dormouse::set_log_sink([](const std::string&) {});
  std::filesystem::create_directories("scratch");
  int number = 0;
  for (const std::string& seed : dormouse::test::parser_group(DORMOUSE_PARSER_GROUP).seeds()) {
    dormouse::write_file("seeds/" + std::to_string(number++), seed);
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::filesystem::remove("scratch/input");  // truncating a file makes some file systems flush it
  std::ofstream("scratch/input", std::ios::binary)
      .write(reinterpret_cast<const char*>(data), static_cast<std::streamsize>(size));
  dormouse::test::parser_group(DORMOUSE_PARSER_GROUP).parse("scratch/input");
  return 0;
}
