#include "data/dataset.h"

#include <cstdlib>
#include <numeric>
#include <thread>

#include "data/open_recording.h"
#include "io/edf/writer.h"
#include "support/support.h"

namespace dormouse {
namespace {

namespace fs = std::filesystem;
using test::refused;
using Texts = std::vector<std::string>;

/// `id/subject/group` of each recording.
Texts names_in(const Dataset& dataset) {
  Texts names;
  for (const auto& entry : dataset.recordings) {
    names.push_back(entry.id + "/" + entry.subject + "/" + entry.group);
  }
  return names;
}

class Manifests : public testing::Test {
 protected:
  void SetUp() override {
    setenv("DORMOUSE_CACHE", (folder / "cache").c_str(), 1);  // NOLINT(concurrency-mt-unsafe)
    touch({"a.edf", "b.edf", "a.tsv"});
  }
  void TearDown() override { unsetenv("DORMOUSE_CACHE"); }  // NOLINT(concurrency-mt-unsafe)

  void touch(const Texts& names) const {
    for (const std::string& name : names) folder.write(name, "");
  }

  Dataset parse(const std::string& text) const {
    return parse_dataset(Yaml::scalar(folder.write("lab.yaml", text)));
  }

  /// The first recording is on line 3.
  Dataset listing(const Texts& recordings) const {
    std::string text = "epoch_seconds: 4\nrecordings:\n";
    for (const std::string& recording : recordings) text += "  - {" + recording + "}\n";
    return parse(text);
  }

  /// 36 s at 10 Hz from 23:59:56, in which each sample is its own number; epoch 2 is REM.
  void write_ramp(float first = 0) const {
    std::vector<float> ramp(360);
    std::iota(ramp.begin(), ramp.end(), first);
    write_edf(folder / "a.edf", {{memory_channel({"EEG", 10, 0, "uV"}, ramp), 32767}}, {86396});
    folder.write("a.tsv", "onset\tduration\tstage\n0\t8\tWake\n8\t4\tREM\n12\t24\tNREM\n");
  }

  test::TemporaryFolder folder;
};

void expect_resolved_gives_it_again(const Dataset& dataset) {
  const std::string text = to_text(dataset.resolved);
  const Dataset again = parse_dataset(parse_yaml(text, {.source = "config", .folder = "/nowhere"}));
  EXPECT_EQ(to_text(again.resolved), text);
  EXPECT_EQ(again.name, dataset.name);
  EXPECT_EQ(again.simulated, dataset.simulated);
  EXPECT_EQ(again.own_stages, dataset.own_stages);
  ASSERT_EQ(names_in(again), names_in(dataset));
  const auto fields = [](const DatasetRecording& r) {
    return std::tie(r.signal, r.labels, r.read_options.eeg, r.read_options.start,
                    r.read_options.rate, r.label_options.codes, r.crop.first_epoch, r.crop.epochs);
  };
  for (std::size_t i = 0; i < dataset.recordings.size(); ++i) {
    EXPECT_EQ(fields(again.recordings[i]), fields(dataset.recordings[i]));
  }
}

TEST_F(Manifests, RecordingsInheritAndOverrideTheDatasetsOptions) {
  const Dataset dataset = parse(R"(
epoch_seconds: 4
stages: [Wake, Cataplexy]
eeg: EEG1
unit: mv
lights: 07:00-19:00
codes: {1: Wake, 2: Cataplexy}
crop: {start_hours: 1}
recordings:
  - {signal: a.edf, labels: a.tsv}
  - {id: '07', subject: m2, group: ko, signal: b.edf, eeg: EEG2, rate: 250, start: '08:30',
     codes: mssv, crop: {hours: 0.5}}
)");
  EXPECT_EQ(dataset.name, "lab");
  EXPECT_FALSE(dataset.simulated);
  EXPECT_EQ(dataset.own_stages, Stages{Stage("Cataplexy")});
  ASSERT_EQ(names_in(dataset), (Texts{"a/a/", "07/m2/ko"}));
  const auto& first = dataset.recordings[0];
  const auto& second = dataset.recordings[1];
  EXPECT_EQ(first.labels, fs::canonical(folder / "a.tsv"));
  EXPECT_EQ(first.read_options.eeg, "EEG1");
  EXPECT_EQ(first.label_options.codes, "1=Wake,2=Cataplexy");
  EXPECT_EQ(first.crop.first_epoch, 900);
  EXPECT_EQ(second.read_options.eeg, "EEG2");
  EXPECT_EQ(second.read_options.unit, "mV");
  EXPECT_EQ(clock_seconds_of(second.read_options.start), 8.5 * 3600);
  EXPECT_EQ(second.lights->off_seconds, 19 * 3600);
  EXPECT_EQ(second.crop.first_epoch, 0);
  EXPECT_EQ(second.crop.epochs, 450);
  expect_resolved_gives_it_again(dataset);
}

TEST_F(Manifests, MistakesNameTheirLine) {
  const auto refuses = [&](const std::string& second, const Texts& parts) {
    return refused([&] { listing({"signal: a.edf", second}); }, parts);
  };
  EXPECT_TRUE(refuses("signal: c.edf", {"lab.yaml:4", "c.edf", "does not exist"}));
  EXPECT_TRUE(refuses("signal: b.edf, labels: b.tsv", {"lab.yaml:4", "b.tsv"}));
  EXPECT_TRUE(refuses("signal: b.edf, subjet: m1", {"lab.yaml:4", "'subject'"}));
  EXPECT_TRUE(refuses("signal: b.edf, id: A", {"lab.yaml:4", "repeats", "lab.yaml:3"}));
  EXPECT_TRUE(refuses("signal: b.edf, lights: day", {"lab.yaml:4", "07:00-19:00"}));
  EXPECT_TRUE(refuses("signal: b.edf, crop: {hours: 0}", {"lab.yaml:4", "one epoch"}));
  EXPECT_TRUE(refused([&] { parse("recordings: [{signal: a.edf}]"); }, {"epoch_seconds"}));
  EXPECT_TRUE(refused([&] { parse("epoch_seconds: 4\nrecordings: []"); }, {"no recordings"}));
  EXPECT_TRUE(refused([&] { parse("epoch_seconds: 4\nrecording: []"); }, {"'recordings'"}));
  EXPECT_TRUE(refused([&] { parse("simulate: {}\nbids: ."); }, {"lab.yaml:2", "beside"}));
  EXPECT_TRUE(refused([&] { parse("simulate: {}\nsimulated: false"); }, {"lab.yaml:2"}));
}

TEST_F(Manifests, TheSameSignalCannotBeListedTwice) {
  fs::create_symlink(folder / "a.edf", folder / "link.edf");
  const auto beside = [&](const std::string& second) {
    return listing({"signal: a.edf, eeg: EEG1, crop: {start_hours: 1, hours: 1}",
                    "id: other, signal: link.edf, " + second});
  };
  for (const char* second : {"eeg: eeg1", "subject: m2", "eeg: EEG2, second_eeg: EEG1",
                             "eeg: EEG1, crop: {start_hours: 1.99}"}) {
    EXPECT_TRUE(refused([&] { beside(second); }, {"lab.yaml:4", "same signal", "lab.yaml:3"}));
  }
  for (const char* second : {"eeg: EEG2", "crop: {start_hours: 2}", "crop: {hours: 1}"}) {
    EXPECT_EQ(beside(second).recordings.size(), 2);
  }
}

TEST_F(Manifests, AListJoinsDatasetsThatAgree) {
  listing({"signal: a.edf"});
  const auto join_with = [&](const std::string& other) {
    return parse_dataset(parse_yaml("[lab.yaml, " + other + "]", {"e.yaml", 0, folder.path()}));
  };
  const Dataset dataset = join_with("{name: made, simulate: {subjects: 1}}");
  EXPECT_EQ(dataset.name, "lab+made");
  EXPECT_TRUE(dataset.simulated);
  EXPECT_EQ(names_in(dataset), (Texts{"a/a/", "m1-day1/m1/"}));
  expect_resolved_gives_it_again(dataset);
  EXPECT_TRUE(refused([&] { join_with("{simulate: {epoch_seconds: 10}}"); }, {"10 s", "4 s"}));
  EXPECT_TRUE(refused([&] { join_with("lab.yaml"); }, {"repeats"}));
  EXPECT_TRUE(refused([&] { join_with("gone.yaml"); }, {"e.yaml:1", "gone.yaml"}));
}

TEST_F(Manifests, FindsTheRecordingsOfABidsTree) {
  touch({"t/sub-1/eeg/sub-1_run-1_eeg.edf", "t/sub-1/eeg/sub-1_run-1_events.tsv",
         "t/sub-1/eeg/._sub-1_run-1_eeg.edf", "t/sub-1/eeg/sub-1_run-2_events.tsv",
         "t/sub-2/ses-a/eeg/sub-2_ses-a_eeg.bdf", "t/derivatives/sub-1/eeg/sub-1_eeg.edf"});
  folder.write("t/participants.tsv", "participant_id\tlab\r\nsub-1\tlab_1\r\nsub-2\tn/a\r\n");
  const test::CapturedLog log;
  const Dataset dataset = parse("epoch_seconds: 4\nbids: t/");
  ASSERT_EQ(names_in(dataset), (Texts{"sub-1_run-1/sub-1/lab_1", "sub-2_ses-a/sub-2/"}));
  EXPECT_EQ(dataset.recordings[0].labels.filename(), "sub-1_run-1_events.tsv");
  EXPECT_TRUE(dataset.recordings[1].labels.empty());
  EXPECT_TRUE(test::mentions(log.text(), {"1 event files"}));
  expect_resolved_gives_it_again(dataset);

  fs::create_symlink("not-fetched", folder / "t/sub-1/eeg/sub-1_run-2_eeg.edf");
  EXPECT_TRUE(refused([&] { parse("epoch_seconds: 4\nbids: t"); }, {"run-2_eeg.edf", "link"}));
  EXPECT_TRUE(refused([&] { parse("epoch_seconds: 4\nbids: ."); }, {"lab.yaml:2", "holds no"}));
}

TEST_F(Manifests, FindsAccuSleepFolders) {
  touch({"t/m1/day1/EEG.mat", "t/m1/day1/labels.mat", "t/m1/day2/EEG.mat", "t/m2/EEG.mat"});
  const Dataset dataset = parse("epoch_seconds: 2.5\naccusleep: t\nrate: 512");
  ASSERT_EQ(names_in(dataset), (Texts{"m1-day1/m1/", "m1-day2/m1/", "m2/m2/"}));
  EXPECT_EQ(dataset.recordings[0].labels, dataset.recordings[0].signal / "labels.mat");
  EXPECT_TRUE(dataset.recordings[1].labels.empty());
  EXPECT_EQ(dataset.recordings[2].read_options.rate, 512);
  EXPECT_EQ(names_in(parse("epoch_seconds: 4\naccusleep: t/m2")), Texts{"m2/m2/"});
}

TEST_F(Manifests, ACropCutsSignalLabelsAndClockAlike) {
  write_ramp();
  const auto crop = [&](const std::string& keys) {
    return listing({"signal: a.edf, labels: a.tsv, crop: {" + keys + "}"}).recordings[0];
  };
  const DatasetRecording entry = crop("start_hours: 0.0022, hours: 0.0033");
  const Recording recording = OpenRecording(entry, false).signal();
  const auto samples = read_all(*recording.eeg);
  EXPECT_EQ(recording.name, "a");
  EXPECT_EQ(samples.size(), 120);
  EXPECT_EQ(samples.front(), 80);
  EXPECT_EQ(clock_seconds_of(recording.start), 4);
  EXPECT_EQ(OpenRecording(entry, false).read_labels(entry.labels).stages,
            (Stages{kRem, kNrem, kNrem}));
  EXPECT_EQ(OpenRecording(entry, false).read_labels({}).stages, Stages(3, kUnscored));
  EXPECT_EQ(OpenRecording(crop("start_hours: 0.0022"), false).signal().epochs(4), 7);
  EXPECT_TRUE(refused([&] { OpenRecording(crop("hours: 1"), false).signal(); },
                      {"a.edf", "1 h", "0.01 h"}));
  EXPECT_TRUE(refused([&] { OpenRecording(crop("start_hours: 0.01"), false).signal(); }, {"crop"}));
}

TEST_F(Manifests, ASignalsIdentityFollowsItsContentAndHowItIsRead) {
  write_ramp();
  const auto identity = [&](const std::string& keys) {
    return signal_identity(listing({keys}).recordings[0]);
  };
  const std::string plain = identity("signal: a.edf");
  fs::copy_file(folder / "a.edf", folder / "copy.edf");
  EXPECT_EQ(plain, identity("signal: copy.edf, subject: m9"));
  for (const std::string key : {"eeg: X", "emg: X", "second_eeg: X", "unit: V", "rate: 5",
                                "crop: {hours: 1}", "crop: {start_hours: 1}"}) {
    EXPECT_NE(plain, identity("signal: a.edf, " + key)) << key;
  }
  write_ramp(1);
  EXPECT_NE(plain, identity("signal: a.edf"));
}

TEST_F(Manifests, SimulatesIntoTheCacheWhenAsked) {
  const test::CapturedLog log;
  const Dataset dataset = parse("simulate: {subjects: 2, groups: 2, hours: 0.01, start: '09:00'}");
  EXPECT_TRUE(dataset.simulated);
  EXPECT_EQ(names_in(dataset), (Texts{"m1-day1/m1/group1", "m2-day1/m2/group2"}));
  EXPECT_EQ(to_text(dataset.resolved).find("cache"), std::string::npos);
  expect_resolved_gives_it_again(dataset);
  EXPECT_FALSE(fs::exists(folder / "cache"));

  provide_files(dataset);
  const DatasetRecording& entry = dataset.recordings[1];
  EXPECT_EQ(OpenRecording(entry, true).read_labels(entry.labels).stages, Stages(9, kWake));
  const Dataset written = parse_dataset(Yaml::scalar(entry.signal.parent_path() / "dataset.yaml"));
  EXPECT_TRUE(written.simulated);
  EXPECT_EQ(names_in(written), names_in(dataset));
  EXPECT_EQ(written.recordings[0].lights->on_seconds, entry.lights->on_seconds);

  const std::size_t logged = log.text().size();
  provide_files(dataset);
  EXPECT_EQ(log.text().size(), logged);
  const std::string bytes = test::file_content(entry.signal);
  fs::remove(entry.signal);
  provide_files(dataset);
  EXPECT_TRUE(test::file_content(entry.signal) == bytes);
}

TEST_F(Manifests, RacingSimulationsLeaveOneCompleteFolder) {
  const test::CapturedLog log;
  const Dataset dataset = parse("simulate: {subjects: 1, hours: 0.2}");
  {
    const std::jthread rival([&] { provide_files(dataset); });
    provide_files(dataset);
  }
  EXPECT_EQ(std::ranges::distance(fs::directory_iterator(folder / "cache/simulated")), 1);
  EXPECT_EQ(OpenRecording(dataset.recordings[0], true).signal().epochs(4), 180);
}

TEST(SimulatedManifest, HoldsSixAnimals) {
  const Dataset dataset = parse_dataset(Yaml::scalar(test::source_file("datasets/simulated.yaml")));
  EXPECT_EQ(dataset.recordings.size(), 6);
}

using RealManifests = test::RealData;

TEST_F(RealManifests, TheEdfAndTheAccuSleepFolderGiveTheSameLabels) {
  const Dataset dataset = parse_dataset(Yaml::list(
      {Yaml::scalar(data("real-mouse/dataset.yaml")),
       parse_yaml("{epoch_seconds: 4, accusleep: ., rate: 200}", {"x", 0, data("real-mouse")})}));
  ASSERT_EQ(dataset.recordings.size(), 2);
  const auto stages = [](const DatasetRecording& entry) {
    return OpenRecording(entry, true).read_labels(entry.labels).stages;
  };
  EXPECT_EQ(std::ranges::count(stages(dataset.recordings[0]), kRem), 14);
  EXPECT_EQ(stages(dataset.recordings[0]), stages(dataset.recordings[1]));
}

}  // namespace
}  // namespace dormouse
