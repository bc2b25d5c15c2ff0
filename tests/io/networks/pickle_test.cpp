#include "io/networks/pickle.h"

#include "io/networks/reading.h"
#include "support/support.h"

namespace dormouse::networks {
namespace {

using namespace std::string_literals;
using test::mentions;

std::string pickle_error(const std::string& bytes) {
  try {
    const Pickle pickle(bytes, {});
  } catch (const Malformed& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Pickles, ReadsWhatPythonWritesInProtocolsTwoAndFour) {
  // pickle.dumps({"a": [-70000, 300, 2.5, True], "b": ("x", None)}, protocol)
  for (const std::string& bytes :
       {"\x80\x02}q\0(X\x01\0\0\0aq\x01]q\x02(J\x90\xee\xfe\xffM,\x01G@\x04\0\0\0\0\0\0\x88"
        "eX\x01\0\0\0bq\x03X\x01\0\0\0xq\x04N\x86q\x05u."s,
        "\x80\x04\x95*\0\0\0\0\0\0\0}\x94(\x8c\1a\x94]\x94(J\x90\xee\xfe\xffM,\x01G@"
        "\x04\0\0\0\0\0\0"
        "\x88"
        "e\x8c\1b\x94\x8c\x01x\x94N\x86\x94u."s}) {
    const Pickle pickle(bytes, {});
    std::vector<double> numbers;
    for (const PickleValue* item : pickle.root().find("a")->items) numbers.push_back(item->number);
    EXPECT_EQ(numbers, (std::vector<double>{-70000, 300, 2.5, 1}));
    EXPECT_EQ(pickle.root().find("b")->items.at(0)->text, "x");
    EXPECT_EQ(pickle.root().find("c"), nullptr);
  }
}

TEST(Pickles, RefusesCodeByName) {
  EXPECT_TRUE(mentions(pickle_error("cbuiltins\nprint\n)R."), {"'builtins.print'"}));
  EXPECT_TRUE(mentions(pickle_error("\x8c\4math\x8c\4sqrt\x93."), {"'math.sqrt'"}));
  EXPECT_TRUE(mentions(pickle_error("(ibuiltins\nprint\n."), {"instruction 0x69"}));
  EXPECT_TRUE(mentions(pickle_error("))\x81."), {"instruction 0x81"}));
}

TEST(Pickles, RefusesABrokenProgram) {
  for (const char* bytes : {".", "h\7.", "t.", "N(\x85\x86t.", "NNa.", "}(Nu.", "N)R.", "]Nb."}) {
    EXPECT_EQ(pickle_error(bytes), "its pickle is damaged") << bytes;
  }
  EXPECT_EQ(pickle_error("X\xff\xff\xff\xff."), "it is truncated");
  EXPECT_EQ(pickle_error(std::string(300'000, 'N') + "."), "its pickle is too large");
}

TEST(Pickles, SharesRepeatsAndSurvivesAnyDepth) {
  std::string doubling = "N";  // Copied out, this would be 2^1000 values.
  for (int i = 0; i < 1000; ++i) doubling += "q\1h\1\x86";
  const Pickle shared(doubling + ".", {});
  EXPECT_EQ(shared.root().items.at(0), shared.root().items.at(1));

  EXPECT_EQ(pickle_error("N" + std::string(250'000, '\x85') + "."), "accepted");
  const Pickle circle("]q\1h\1a.", {});
  EXPECT_EQ(circle.root().items.at(0), &circle.root());
}

}  // namespace
}  // namespace dormouse::networks
