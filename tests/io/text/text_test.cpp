#include "io/text/table.h"
#include "io/text/text_file.h"
#include "support/support.h"

namespace dormouse {
namespace {

using namespace std::string_literals;
using test::refused;

Table table_of(const std::string& text) { return Table::find(text, "t.csv", {"a", "b"}).value(); }

TEST(TextFile, EveryEncodingGivesTheSameText) {
  const test::TemporaryFolder folder;
  for (const std::string& bytes :
       {"é€\nx\n"s, "\xEF\xBB\xBFé€\r\nx\r\n"s, "\xE9\x80\rx\r"s,
        "\xFF\xFE\xE9\0\xAC\x20\n\0x\0\n\0"s, "\xFE\xFF\0\xE9\x20\xAC\0\n\0x\0\n"s,
        "\xFF\xFE\0\0\xE9\0\0\0\xAC\x20\0\0\n\0\0\0x\0\0\0\n\0\0\0"s}) {
    EXPECT_EQ(read_text_file(folder.write("t", bytes), "label"), "é€\nx\n");
  }
  EXPECT_EQ(read_text_file(folder.write("t", "x\0y\0z\0w\0"s), "label"), "xyzw");
  EXPECT_EQ(read_text_file(folder.write("t", "\0\0\0x\0\0\0y"s), "label"), "xy");
  EXPECT_TRUE(
      refused([&] { read_text_file(folder.write("t", "binary\0\1\2"s), "label"); }, {"not text"}));
}

TEST(TextFile, YamlRemembersItsFolder) {
  const test::TemporaryFolder folder;
  const Yaml yaml = read_yaml_file(folder.write("d/a.yaml", "x: 1\r\ny: 2\r\n"), "manifest");
  EXPECT_EQ(yaml.find("y")->origin.line, 2);
  EXPECT_EQ(yaml.find("y")->origin.folder, (folder / "d").string());
}

TEST(TextFile, YamlMayHavePastedSpacesAndACodePage) {
  const test::TemporaryFolder folder;
  const test::CapturedLog log;
  const Yaml yaml =
      read_yaml_file(folder.write("a.yaml", "x:\n\xA0\xA0y:\xA0\xE9\xA0z\n"), "manifest");
  EXPECT_EQ(yaml.find("x")->find("y")->text, "é\u00A0z");
  EXPECT_TRUE(test::mentions(log.text(), {"Windows-1252"}));
}

TEST(Table, ReadsThousandsMarksBeforeDecimals) {
  for (const char* text :
       {"a;b\n-1.234.567,5;x\n", "a;b\n-1\u00A0234\u00A0567,5;x\n", "a,b\n\"-1,234,567.5\",x\n"}) {
    EXPECT_EQ(table_of(text).number(0, 0), -1'234'567.5) << text;
  }
  EXPECT_TRUE(refused([] { table_of("a;b\n1.250;2,5\n").number(0, 0); }, {"thousands"}));
  EXPECT_TRUE(refused([] { table_of("a;b\n1,25.5;x\n").number(0, 0); }, {"not a number"}));
}

TEST(Table, ReadsWhatSpreadsheetsSave) {
  for (const char* text :
       {"a,b\n1.5,x y\n", "A\tB\n1.5\tx y", "My title\n\n a ; b ;\n;;\n1,5 ; x y ;\n",
        "\"a\",\"b\"\n\"1,5\", \"x y\" \n# note\n", "a  b\n 1.5   \"x y\"\n",
        "a|b\na|b\n1.5|x y\n"}) {
    const Table table = table_of(text);
    ASSERT_EQ(table.rows(), 1) << text;
    EXPECT_EQ(table.number(0, *table.column("a")), 1.5) << text;
    EXPECT_EQ(table.cell(0, *table.column("b")), "x y") << text;
  }
  EXPECT_FALSE(Table::find("a,c\n1,2\n", "t.csv", {"a", "b"}));
}

TEST(Table, RefusesWhatIsAmbiguousWithItsLine) {
  EXPECT_TRUE(
      refused([] { table_of("title\na;b\n\n1,250;x\n").number(0, 0); }, {"t.csv:4", "thousands"}));
  EXPECT_EQ(table_of("a;b\n1,250;2,5\n").number(0, 0), 1.25);
  EXPECT_TRUE(refused([] { table_of("a,b\n1,\"x\ny\"\n1,5,x\n"); }, {"t.csv:4", "3 cells"}));
  EXPECT_TRUE(refused([] { table_of("a,b\n4 s,x\n").number(0, 0); }, {"'4 s'", "not a number"}));
  EXPECT_TRUE(refused([] { table_of("a,b,A\n").column("a"); }, {"two columns"}));
}

TEST(Table, FieldsReadBackAndAreNeverFormulas) {
  for (const std::string text : {"plain", "x,y", "say \"x\"", "two\nlines", "-1.5"}) {
    EXPECT_EQ(table_of("a,b\n" + csv_field(text) + ",1\n").cell(0, 0), text);
  }
  EXPECT_EQ(csv_field("=1+1"), "'=1+1");
  EXPECT_EQ(csv_field("@x,y"), "\"'@x,y\"");
  EXPECT_EQ(csv_field("\t=1"), "\"'\t=1\"");
}

}  // namespace
}  // namespace dormouse
