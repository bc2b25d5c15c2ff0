#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "core/format.h"
#include "core/terminal.h"

namespace dormouse::test {

/// A fresh folder that is removed with all it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  /// Writes a file, making its folders, and returns its path.
  std::filesystem::path write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path path_;
};

/// Collects notes and warnings while it lives.
class CapturedLog {
 public:
  CapturedLog();
  ~CapturedLog();
  CapturedLog(const CapturedLog&) = delete;
  CapturedLog& operator=(const CapturedLog&) = delete;

  const std::string& text() const { return text_; }

 private:
  std::string text_;
  LogSink previous_;
};

std::string file_content(const std::filesystem::path& path);
/// A file of this repository, by its path from the root.
std::filesystem::path source_file(const std::string& relative);

testing::AssertionResult mentions(const std::string& text, const std::vector<std::string>& parts);
/// Whether `action` throws an InputError whose message holds all of `parts`.
testing::AssertionResult refused(const std::function<void()>& action,
                                 const std::vector<std::string>& parts);

/// For tests on real recordings. They skip when DORMOUSE_TEST_DATA is unset, unless
/// DORMOUSE_REQUIRE_TEST_DATA is set, which makes that a failure.
class RealData : public testing::Test {
 protected:
  void SetUp() override;
  static std::filesystem::path data(const std::string& relative);
};

}  // namespace dormouse::test
