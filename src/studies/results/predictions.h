#pragma once

#include <functional>
#include <vector>

#include "studies/study.h"

// The hypnograms that a task stores for its test recordings.
namespace dormouse {

/// Names the file of a task's prediction, after the recording's position in the dataset.
Path task_prediction(const Path& task_folder, std::size_t recording);

void write_predictions(const Scorer& scorer, const LoadedDataset& data, const Fold& fold,
                       const Path& task_folder);

struct Tested {
  const TaskResult* task = nullptr;
  std::size_t recording = 0;
  std::vector<Stage> reference;  ///< in the model's stages, and Unscored outside the test set
  Hypnogram prediction;
};

void for_each_tested(const Scorer& scorer, const LoadedDataset& data,
                     const std::vector<TaskResult>& tasks,
                     const std::function<void(const Tested&)>& visit);

/// Gives the labels of a recording's test epochs in the model's stages. The rest is Unscored.
std::vector<Stage> test_reference(const Scorer& scorer, const LoadedDataset& data, const Fold& fold,
                                  std::size_t recording);

}  // namespace dormouse
