#include "storage/store.h"

#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/parallel.h"
#include "storage/array_file.h"
#include "support/support.h"

namespace dormouse {
namespace {

using test::file_content;
using test::refused;

constexpr StoreFormat kFormat = {"sample", 1};

Store sample() {
  Store store;
  store.put_text("text", "souris é\nline");
  store.put_text("empty", "");
  store.put_number("number", 2.5);
  store.put_integer("integer", Index{1} << 40);
  store.put_floats("none", {});
  Store& group = store.add_group("cage/1 50%");
  group.put_floats("weights", {1, 2, 3, 4, 5, 6}, {2, 3});
  group.put_doubles(".", {NAN, -1});
  group.add_group("").put_integers("counts", {7, -8});
  return store;
}

void expect_sample(const Store& store) {
  EXPECT_EQ(store.text("text"), "souris é\nline");
  EXPECT_EQ(store.text("empty"), "");
  EXPECT_EQ(store.number("number"), 2.5);
  EXPECT_EQ(store.integer("integer"), Index{1} << 40);
  EXPECT_EQ(store.integer("format_version"), 1);
  EXPECT_TRUE(store.floats("none").empty());
  const Store& group = store.group("cage/1 50%");
  EXPECT_EQ(group.matrix("weights")(1, 0), 4);
  EXPECT_TRUE(std::isnan(group.doubles(".", 2)[0]));
  EXPECT_EQ(group.group("").integers("counts"), (std::vector<Index>{7, -8}));
}

TEST(Store, ReadsBackAndGivesTheSameBytesFromAnyThread) {
  const test::TemporaryFolder folder;
  parallel_for(8, [&](Index i) { save_store(folder / std::to_string(i), kFormat, sample()); });
  expect_sample(load_store(folder / "0", kFormat));
  EXPECT_EQ(file_content(folder / "0"), file_content(folder / "7"));
  EXPECT_EQ(stored_format(folder / "0"), "sample");
}

TEST(Store, ReadsFilesOfTheFirstVersion) {
  expect_sample(load_store(test::source_file("tests/storage/fixtures/store-1.h5"), kFormat));
  const ArrayFile arrays(test::source_file("tests/storage/fixtures/arrays-1.h5"), kFormat);
  std::vector<float> values(2);
  arrays.read("x", 1, values);
  EXPECT_EQ(values, (std::vector<float>{2, 3}));
}

TEST(Store, NamesWhatIsWrongWithAFile) {
  const test::TemporaryFolder folder;
  save_store(folder / "new.h5", {"sample", 2}, sample());
  const auto loading = [&](const Path& path) { return [path] { load_store(path, kFormat); }; };
  EXPECT_TRUE(refused(loading(folder / "new.h5"), {"new.h5", "newer version"}));
  save_store(folder / "other.h5", {"calibration", 1}, sample());
  EXPECT_TRUE(refused(loading(folder / "other.h5"), {"a calibration file", "sample"}));
  EXPECT_TRUE(refused(loading(folder.write("text", "hello")), {"not HDF5"}));
  EXPECT_EQ(stored_format(folder / "text"), "");
  const std::string bytes = file_content(folder / "other.h5");
  for (const std::size_t size :
       {std::size_t{5}, std::size_t{40}, std::size_t{60}, bytes.size() / 2, bytes.size() - 1}) {
    EXPECT_TRUE(refused(loading(folder.write("cut", bytes.substr(0, size))), {"truncated"}))
        << size;
  }
}

TEST(Store, RefusesMissingAndMisfittingEntries) {
  const Store store = sample();
  EXPECT_TRUE(refused([&] { store.text("absent"); }, {"damaged", "'absent' is missing"}));
  EXPECT_TRUE(refused([&] { store.number("text"); }, {"wrong type"}));
  EXPECT_TRUE(refused([&] { store.floats("none", 3); }, {"0 values in place of 3"}));
}

TEST(Store, AChangedByteIsRefusedOrChangesNothing) {
  const test::TemporaryFolder folder;
  save_store(folder / "good", kFormat, sample());
  const std::string good = file_content(folder / "good");
  int refusals = 0;
  for (std::size_t i = 0; i < good.size(); i += 5) {
    std::string bytes = good;
    bytes[i] ^= 0x10;
    try {
      expect_sample(load_store(folder.write("bad" + std::to_string(i), bytes), kFormat));
    } catch (const InputError&) {
      ++refusals;
    }
  }
  EXPECT_GT(refusals, 100);
}

TEST(ArrayFile, IsWrittenAndReadInPartsAndRefusesDamage) {
  const test::TemporaryFolder folder;
  std::vector<float> values(300'000);
  std::iota(values.begin(), values.end(), 0.0F);
  ArrayFileWriter writer(folder / "a.h5", kFormat);
  writer.add("small", 1, 2);
  writer.write("small", 0, std::span(values).last(2));
  writer.add("large", 1000, 300);
  writer.add("empty", 0, 5);
  parallel_blocks(std::ssize(values), 7001, [&](Index first, Index count) {
    writer.write("large", first, std::span(values).subspan(first, count));
  });
  EXPECT_FALSE(std::filesystem::exists(folder / "a.h5"));
  writer.commit(sample());

  const ArrayFile file(folder / "a.h5", kFormat);
  expect_sample(file.metadata());
  EXPECT_EQ(file.size("empty"), 0);
  EXPECT_FALSE(file.has("absent"));
  std::vector<float> back(file.size("large"));
  file.read("large", 0, back);
  EXPECT_EQ(back, values);
  file.read("small", 1, std::span(back).first(1));
  EXPECT_EQ(back[0], values.back());

  std::string bytes = file_content(folder / "a.h5");
  EXPECT_TRUE(refused([&] { ArrayFile(folder.write("cut", bytes.substr(0, 50'000)), kFormat); },
                      {"truncated"}));
  bytes[bytes.size() / 2] ^= 1;
  EXPECT_TRUE(refused([&] { ArrayFile(folder.write("bad", bytes), kFormat); }, {"checksum"}));
}

TEST(ArrayFile, LeavesNothingWithoutACommit) {
  const test::TemporaryFolder folder;
  ArrayFileWriter(folder / "a.h5", kFormat).add("x", 10, 10);
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

}  // namespace
}  // namespace dormouse
