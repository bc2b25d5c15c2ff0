#pragma once

#include <map>
#include <string>
#include <vector>

#include "report/drawing/svg.h"

namespace dormouse {

struct Figure {
  std::string name;  ///< for its file, and its title for a screen reader
  Svg drawing;
};

/// A report that needs no other file and no network. All that it is given is plain text.
class Page {
 public:
  /// `source` says under each figure what data it shows.
  Page(std::string title, std::string source);

  void banner(const std::string& text);
  void finding(const std::string& text);
  void heading(int level, const std::string& text);
  void paragraph(const std::string& text);
  /// Adds a table whose first `name_columns` hold names, and whose other columns hold numbers.
  void table(const TextTable& rows, std::size_t name_columns = 1);
  /// Adds figures side by side, as far as they fit, above one caption.
  void figures(const std::vector<Figure>& figures, const std::string& caption);
  /// Folds away all that is added before `end_details`, until the reader asks for it.
  void begin_details(const std::string& summary);
  void end_details();
  void listing(const std::string& text);

  /// Returns report.html, and each figure as SVG and as CSV, by their names in the results folder.
  std::map<std::string, std::string> files() const;

 private:
  std::string title_;
  std::string source_;
  std::string body_;
  std::map<std::string, std::string> figures_;
};

}  // namespace dormouse
