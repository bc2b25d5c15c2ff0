#include "animals.h"

#include <algorithm>
#include <cmath>

#include "data/dataset.h"
#include "data/open_recording.h"

namespace dormouse::test {

std::vector<Toy> simulated_animals(Index subjects, double hours, std::uint64_t seed) {
  const TemporaryFolder folder;
  write_simulation({.subjects = subjects, .hours = hours, .rate = 200, .seed = seed},
                   folder.path());
  std::vector<Toy> animals;
  const Dataset dataset = parse_dataset(Yaml::scalar((folder / "dataset.yaml").string()));
  for (const DatasetRecording& entry : dataset.recordings) {
    const auto in_memory = [](const ChannelPtr& channel) {
      return memory_channel(channel->info(), read_all(*channel));
    };
    animals.push_back({map_channels(OpenRecording(entry, true).signal(), in_memory),
                       OpenRecording(entry, true).read_labels(entry.labels).stages});
  }
  return animals;
}

Toy band_power_table(const Path& file) {
  return {open_band_table(file, {}, kToyEpochSeconds),
          trusted_stages(read_table_stages(file, {}, {.epoch_seconds = kToyEpochSeconds}))};
}

Toy only_epochs(const Toy& whole, const std::function<bool(Index)>& keep) {
  const auto kept = [&]<typename Value>(const std::vector<Value>& values) {
    const Index size = std::ssize(values) / std::ssize(whole.stages);
    std::vector<Value> part;
    for (Index epoch = 0; epoch < std::ssize(whole.stages); ++epoch) {
      const auto first = values.begin() + epoch * size;
      if (keep(epoch)) part.insert(part.end(), first, first + size);
    }
    return part;
  };
  const auto shortened = [&](const ChannelPtr& channel) {
    return memory_channel(channel->info(), kept(read_all(*channel)));
  };
  Toy part{map_channels(whole.recording, shortened), kept(whole.stages)};
  if (!part.recording.table) return part;
  return with_table(part, [&](BandTable& table) {
    table.powers.values = kept(table.powers.values);
    table.powers.rows = std::ssize(part.stages);
  });
}

Toy only_stages(const Toy& whole, const Stages& stages) {
  return only_epochs(
      whole, [&](Index epoch) { return class_of(whole.stages[epoch], stages) != kNoClass; });
}

Toy with_table(Toy toy, const std::function<void(BandTable&)>& change) {
  auto table = std::make_shared<BandTable>(*toy.recording.table);
  change(*table);
  toy.recording.table = table;
  return toy;
}

Toy as_table(const Toy& toy) {
  const ExtractorPtr extractor =
      make_extractor(Settings(parse_yaml("kind: broad-bands", {})), kToyEpochSeconds);
  BandTable table{.epoch_seconds = kToyEpochSeconds,
                  .higher = {"Sigma", "Beta", "Gamma"},
                  .has_emg = true,
                  .powers = read_all(*observe(toy.recording)->features(*extractor))};
  for (float& power : table.powers.values) power = std::exp(power);
  return {{.name = toy.recording.name, .table = std::make_shared<BandTable>(table)}, toy.stages};
}

double accuracy(const Hypnogram& scored, const Toy& toy) {
  double same = 0;
  double both = 0;
  for (Index epoch = 0; epoch < scored.epochs(); ++epoch) {
    if (scored.stages[epoch] == kUnscored || toy.stages.at(epoch) == kUnscored) continue;
    ++both;
    same += scored.stages[epoch] == toy.stages[epoch] ? 1 : 0;
  }
  return same / both;
}

double share_of(const std::vector<Stage>& stages, Stage stage) {
  return static_cast<double>(std::ranges::count(stages, stage)) /
         static_cast<double>(std::ssize(stages) - std::ranges::count(stages, kUnscored));
}

}  // namespace dormouse::test
