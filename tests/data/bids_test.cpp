// The files that describe a recording in a BIDS dataset: its events and its channels.
#include "data/dataset.h"
#include "support/support.h"

namespace dormouse {
namespace {

class BidsTree : public testing::Test {
 protected:
  Dataset read_tree(const std::string& keys = "") const {
    return parse_dataset(
        Yaml::scalar(folder.write("lab.yaml", "epoch_seconds: 4\nbids: t\n" + keys)));
  }

  /// Gives `EEG/EMG` for a list of channels. An empty name is left to the usual choice.
  std::string chosen(const std::string& rows, const std::string& keys = "") const {
    folder.write("t/sub-a/eeg/sub-a_task-rest_eeg.edf", "");
    folder.write("t/task-rest_channels.tsv", "name\ttype\nWrong\tEEG\n");
    folder.write("t/sub-a/sub-a_channels.tsv", "name,type,status\n" + rows);
    const ReadOptions options = read_tree(keys).recordings.at(0).read_options;
    return options.eeg + "/" + options.emg;
  }

  test::TemporaryFolder folder;
  test::CapturedLog log;
};

TEST_F(BidsTree, EventsAreInheritedButNotSharedBetweenOccasions) {
  for (const char* name :
       {"sub-a/eeg/sub-a_task-rest_acq-x_eeg.edf", "sub-a/eeg/sub-a_task-rest_acq-y_eeg.edf",
        "sub-a/sub-a_task-rest_events.tsv", "sub-a/eeg/sub-a_task-rest_acq-y_events.tsv",
        "sub-a/eeg/sub-a_task-rest_acq-z_eeg.edf"}) {
    folder.write(std::string("t/") + name, "");
  }
  const Dataset dataset = read_tree();
  EXPECT_EQ(dataset.recordings.at(0).labels.filename(), "sub-a_task-rest_events.tsv");
  EXPECT_EQ(dataset.recordings.at(1).labels.filename(), "sub-a_task-rest_acq-y_events.tsv");
  EXPECT_EQ(dataset.recordings.at(2).labels, dataset.recordings[0].labels);
  EXPECT_EQ(log.text(), "");

  for (const char* name : {"sub-b/eeg/sub-b_task-rest_run-1_eeg.edf",
                           "sub-b/eeg/sub-b_task-rest_run-2_eeg.edf", "task-rest_events.tsv"}) {
    folder.write(std::string("t/") + name, "");
  }
  EXPECT_TRUE(read_tree().recordings.at(3).labels.empty());
  EXPECT_TRUE(test::mentions(log.text(), {"task-rest_events.tsv", "2 recordings"}));
}

TEST_F(BidsTree, ChannelsAreChosenByTypeAndStatus) {
  EXPECT_EQ(chosen("Trapezius,EMG,good\nS1,ECOG,good\nHeart,ECG,good\n"), "S1/Trapezius");
  EXPECT_EQ(chosen("EEG_L,EEG,bad\nM1,EEG,good\nEMG1,EMG,bad\nEMG2,EMG,n/a\n"), "M1/EMG2");
  EXPECT_EQ(chosen("EEG1,EEG,good\nEEG2,EMG,good\n"), "EEG1/EEG2");
  EXPECT_EQ(chosen("EMG,EEG,good\nM1,EEG,good\n"), "M1/");
  EXPECT_EQ(chosen("EEG1,EEG,good\nEEG2,EEG,good\nEMG,EMG,good\n"), "/");
  EXPECT_EQ(log.text(), "");
  EXPECT_EQ(chosen("EEG1,EEG,bad\nEEG2,EEG,good\nEMG,EMG,bad\n", "eeg: EEG1"), "EEG1/");
  EXPECT_TRUE(test::mentions(log.text(), {"'EEG1' is marked as bad", "'EMG' is marked as bad"}));
}

}  // namespace
}  // namespace dormouse
