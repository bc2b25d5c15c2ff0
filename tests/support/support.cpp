#include "support/support.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "core/error.h"
#include "core/text.h"

/// HDF5 does not free what it read of a damaged file.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): the sanitizer's name
extern "C" const char* __lsan_default_suppressions() { return "leak:libhdf5"; }

namespace dormouse::test {

namespace fs = std::filesystem;

TemporaryFolder::TemporaryFolder() {
  std::string pattern = (fs::temp_directory_path() / "dormouse-test-XXXXXX").string();
  ensure(mkdtemp(pattern.data()) != nullptr, "a writable temporary folder");
  path_ = fs::canonical(pattern);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TemporaryFolder::write(const std::string& name, const std::string& content) const {
  fs::path file = path_ / name;
  fs::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << content;
  return file;
}

CapturedLog::CapturedLog()
    : previous_(set_log_sink([this](const std::string& line) { text_ += line + "\n"; })) {}

CapturedLog::~CapturedLog() { set_log_sink(previous_); }

std::string file_content(const fs::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

fs::path source_file(const std::string& relative) {
  return fs::absolute(environment("DORMOUSE_SOURCE_DIR").value_or(".")) / relative;
}

testing::AssertionResult mentions(const std::string& text, const std::vector<std::string>& parts) {
  for (const auto& part : parts) {
    if (text.find(part) == std::string::npos) {
      return testing::AssertionFailure() << "'" << part << "' is not in: " << text;
    }
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult refused(const std::function<void()>& action,
                                 const std::vector<std::string>& parts) {
  try {
    action();
  } catch (const InputError& error) {
    return mentions(error.what(), parts);
  }
  return testing::AssertionFailure() << "it was accepted";
}

void RealData::SetUp() {
  if (environment("DORMOUSE_TEST_DATA")) return;
  ASSERT_FALSE(environment("DORMOUSE_REQUIRE_TEST_DATA")) << "DORMOUSE_TEST_DATA is unset";
  GTEST_SKIP() << "This test needs real recordings: set DORMOUSE_TEST_DATA to their folder";
}

fs::path RealData::data(const std::string& relative) {
  return fs::path(environment("DORMOUSE_TEST_DATA").value_or("")) / relative;
}

}  // namespace dormouse::test
