#include "studies/scorers/data_files.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "storage/plain_arrays.h"

namespace dormouse {
namespace {

constexpr StoreFormat kDataFormat{"data", 1};

}  // namespace

void read_for_export(const FeatureSource& features, Index first, std::span<float> out) {
  const Index width = features.layout().values_per_epoch();
  features.read(first, out);
  for (Index row = 0; row * width < std::ssize(out); ++row) {
    if (features.faults()[first + row] == Fault::None) continue;
    std::ranges::fill(out.subspan(row * width, width), NAN);
  }
}

void write_features_file(const Path& path, const FeatureSource& features, double epoch_seconds) {
  const FeatureLayout& layout = features.layout();
  const Index width = layout.values_per_epoch();
  PlainArray array{.name = "features",
                   .shape = {features.epochs(), width},
                   .numbers = {{"epoch_seconds", epoch_seconds},
                               {"frames_per_epoch", static_cast<double>(layout.frames_per_epoch)}}};
  for (const FeatureColumn& column : layout.columns) array.texts["names"].push_back(column.name);
  array.read = [&](Index first, std::span<float> out) { read_for_export(features, first, out); };
  write_plain_arrays(path, kDataFormat, {array});
}

void write_signal_file(const Path& path, const Recording& recording) {
  if (!recording.eeg) {
    refuse(
        "{}: this is a table of band powers, but the command is to get the signal. Give it "
        "`features: bands`",
        recording.name);
  }
  std::vector<PlainArray> arrays;
  for (const auto& [name, channel] : {std::pair("eeg", recording.eeg),
                                      {"second_eeg", recording.second_eeg},
                                      {"emg", recording.emg}}) {
    if (!channel) continue;
    arrays.push_back(
        {name,
         {channel->info().samples},
         [source = channel](Index first, std::span<float> out) { source->read(first, out); },
         {{"rate", channel->info().rate}}});
  }
  write_plain_arrays(path, kDataFormat, arrays);
}

}  // namespace dormouse
