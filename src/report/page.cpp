#include "report/page.h"

#include "core/format.h"
#include "core/text.h"
#include "io/text/table.h"
#include "studies/results/result_names.h"

namespace dormouse {
namespace {

constexpr const char* kStyle = R"(
body { font: 15px/1.5 Helvetica, Arial, sans-serif; color: #222; background: #fff;
       max-width: 1060px; margin: 0 auto; padding: 24px; overflow-wrap: anywhere; }
h1 { font-size: 26px; margin: 0 0 12px; }
h2 { font-size: 20px; margin: 36px 0 10px; padding-bottom: 4px; border-bottom: 1px solid #ccc; }
h3 { font-size: 16px; margin: 22px 0 6px; }
.banner { background: #fff3d1; border-left: 4px solid #e69f00; padding: 8px 12px; }
.finding { font-size: 19px; line-height: 1.4; }
.table { overflow-x: auto; margin: 12px 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 12px; text-align: right; white-space: nowrap; border-bottom: 1px solid #e2e2e2; }
th { border-bottom-color: #222; white-space: normal; overflow-wrap: normal; }
.name { text-align: left; white-space: normal; min-width: 4em; }
figure { margin: 14px 0; }
figure div { display: flex; flex-wrap: wrap; gap: 12px; align-items: flex-start; }
svg { max-width: 100%; height: auto; }
figcaption { color: #555; font-size: 13px; }
summary { cursor: pointer; margin: 8px 0; }
pre { background: #f6f8fb; padding: 12px; font-size: 13px; white-space: pre-wrap; }
)";

}  // namespace

Page::Page(std::string title, std::string source)
    : title_(std::move(title)), source_(std::move(source)) {
  heading(1, title_);
}

void Page::banner(const std::string& text) {
  body_ += fmt::format("<p class=\"banner\">{}</p>\n", escaped(text));
}

void Page::finding(const std::string& text) {
  body_ += fmt::format("<p class=\"finding\">{}</p>\n", escaped(text));
}

void Page::heading(int level, const std::string& text) {
  body_ += fmt::format("<h{0}>{1}</h{0}>\n", level, escaped(text));
}

void Page::paragraph(const std::string& text) {
  body_ += fmt::format("<p>{}</p>\n", escaped(text));
}

void Page::table(const TextTable& rows, std::size_t name_columns) {
  body_ += "<div class=\"table\"><table>\n";
  for (std::size_t row = 0; row < rows.size(); ++row) {
    body_ += "<tr>";
    for (std::size_t column = 0; column < rows[row].size(); ++column) {
      body_ +=
          fmt::format("<{0}{1}>{2}</{0}>", row == 0 ? "th" : "td",
                      column < name_columns ? " class=\"name\"" : "", escaped(rows[row][column]));
    }
    body_ += "</tr>\n";
  }
  body_ += "</table></div>\n";
}

void Page::figures(const std::vector<Figure>& figures, const std::string& caption) {
  body_ += "<figure><div>\n";
  for (const Figure& figure : figures) {
    const std::string markup = figure.drawing.markup(figure.name, source_);
    const std::string stem = fmt::format("{}/{}", kFiguresFolder, result_name(figure.name));
    std::string file = stem;
    for (int copy = 2; figures_.contains(file + ".svg"); ++copy)
      file = fmt::format("{}-{}", stem, copy);
    figures_[file + ".svg"] = markup;
    figures_[file + ".csv"] = csv_text(figure.drawing.data);
    body_ += markup;
  }
  body_ += fmt::format("</div><figcaption>{}</figcaption></figure>\n", escaped(caption));
}

void Page::begin_details(const std::string& summary) {
  body_ += fmt::format("<details><summary>{}</summary>\n", escaped(summary));
}

void Page::end_details() { body_ += "</details>\n"; }

void Page::listing(const std::string& text) {
  body_ += "<pre>";
  for (const std::string& line : split(text, '\n')) body_ += escaped(line) + "\n";
  body_ += "</pre>\n";
}

std::map<std::string, std::string> Page::files() const {
  auto all = figures_;
  all[kReportFile] = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{}</title>\n<style>{}</style>\n</head>\n<body>\n{}</body>\n</html>\n",
      escaped(title_), kStyle, body_);
  return all;
}

}  // namespace dormouse
