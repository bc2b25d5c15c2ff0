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
  /// The first `name_columns` hold names, and the others numbers.
  void table(const TextTable& rows, std::size_t name_columns = 1);
  /// Side by side as far as they fit.
  void figures(const std::vector<Figure>& figures, const std::string& caption);
  /// What comes between the two is folded away until the reader asks for it.
  void begin_details(const std::string& summary);
  void end_details();
  void listing(const std::string& text);

  /// report.html and figures/*.svg, each with its data as .csv, by their names in the results
  /// folder.
  std::map<std::string, std::string> files() const;

 private:
  std::string title_;
  std::string source_;
  std::string body_;
  std::map<std::string, std::string> figures_;
};

}  // namespace dormouse
