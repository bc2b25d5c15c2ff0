#include <atomic>

#include "core/parallel.h"
#include "features/examples.h"

namespace dormouse {
namespace {

using namespace test;

class Cache : public testing::Test {
 protected:
  Cache() { recording.eeg = overwritten(recording.eeg, 8, 12, 0); }

  ObservationsPtr cached(const std::string& identity = "content") {
    const auto open = [this] {
      ++opened;
      return recording;
    };
    return observe_cached("m1", identity, open, folder / "cache");
  }

  std::vector<Path> files() const {
    return {std::filesystem::directory_iterator(folder / "cache"), {}};
  }

  TemporaryFolder folder;
  Recording recording = noise_recording(200, 250);
  ExtractorPtr extractor = extractor_from("{kind: stft}", 4);
  std::atomic<int> opened = 0;
};

TEST_F(Cache, GivesWhatMemoryGivesAndOpensTheRecordingOnce) {
  const auto observations = cached();
  parallel_for(4, [&](Index) { observations->features(*extractor); });
  const auto features = cached()->features(*extractor);
  EXPECT_EQ(opened, 1);
  EXPECT_EQ(files().size(), 1);

  const auto expected = observe(recording)->features(*extractor);
  EXPECT_TRUE(read_all(*features) == read_all(*expected));
  EXPECT_EQ(features->faults(), expected->faults());
  EXPECT_TRUE(features->layout() == expected->layout());
}

TEST_F(Cache, TheWorkingSignalHasAFileOfItsOwn) {
  cached()->working_signal(*extractor);
  const Recording working = cached()->working_signal(*extractor);
  EXPECT_EQ(opened, 1);
  EXPECT_EQ(files().size(), 1);
  EXPECT_EQ(working.eeg->info().rate, 128);
  EXPECT_EQ(working.eeg->info().unit, "uV");
  const Recording expected = extractor->prepare(recording);
  for (const auto channel : {&Recording::eeg, &Recording::second_eeg, &Recording::emg}) {
    EXPECT_TRUE(all_near(read_all(*(working.*channel)), read_all(*(expected.*channel)), 0));
  }
}

TEST_F(Cache, OtherContentOrSettingsMiss) {
  cached()->features(*extractor);
  cached("other content")->features(*extractor);
  cached()->features(*extractor_from("{kind: stft, window: tukey}", 4));
  cached()->features(*extractor_from("{kind: stft}", 2));
  EXPECT_EQ(opened, 4);
}

TEST_F(Cache, ADamagedFileIsComputedAgain) {
  const Matrix expected = read_all(*cached()->features(*extractor));
  const std::string whole = file_content(files().front());
  std::string flipped = whole;
  flipped[whole.size() / 2] ^= 1;
  for (const std::string& damaged : {whole.substr(0, whole.size() / 2), flipped, std::string()}) {
    folder.write("cache/" + files().front().filename().string(), damaged);
    const CapturedLog log;
    EXPECT_TRUE(read_all(*cached()->features(*extractor)) == expected);
    EXPECT_TRUE(mentions(log.text(), {"m1", "damaged"}));
  }
  EXPECT_EQ(opened, 4);
}

TEST_F(Cache, ARefusedRecordingLeavesNoFile) {
  recording.emg = overwritten(recording.emg, 0, 250, 0);
  EXPECT_TRUE(refused([&] { cached()->features(*extractor); }, {"flat EMG"}));
  EXPECT_TRUE(files().empty());
}

}  // namespace
}  // namespace dormouse
