// What `torch.save` writes: a zip file with a pickle of protocol 2, and a member for each storage.
#include <algorithm>
#include <cstdint>

#include "core/format.h"
#include "core/random.h"
#include "samples/networks.h"
#include "samples/samples.h"

namespace dormouse::test {
namespace {

std::string two_bytes(std::size_t value) {
  return bytes_of(std::vector{static_cast<std::uint16_t>(value)});
}
std::string four_bytes(std::size_t value) {
  return bytes_of(std::vector{static_cast<std::uint32_t>(value)});
}

std::uint32_t crc_of(const std::string& bytes) {
  std::uint32_t crc = ~0U;
  for (const char byte : bytes) {
    crc ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ (crc % 2 == 1 ? 0xEDB88320 : 0);
  }
  return ~crc;
}

std::string text(const std::string& letters) { return "X" + four_bytes(letters.size()) + letters; }
std::string integer(Index value) { return "J" + four_bytes(value); }
std::string boolean(bool value) { return value ? "\x88" : "\x89"; }

std::string real(double value) {
  std::string bytes = bytes_of(std::vector{value});
  std::ranges::reverse(bytes);
  return "G" + bytes;
}

std::string tuple(const std::vector<Index>& values) {
  std::string items;
  for (const Index value : values) items += integer(value);
  return "(" + items + "t";
}

/// The first tensor names its function and its type of storage, and later ones recall them.
std::string pickled(const TorchTensor& tensor, Index number) {
  std::vector<Index> strides = tensor.strides;
  if (strides.empty()) {
    strides.assign(tensor.shape.size(), 1);
    for (Index i = std::ssize(strides) - 2; i >= 0; --i) {
      strides[i] = strides[i + 1] * tensor.shape[i + 1];
    }
  }
  const std::string function = number == 0 ? "ctorch._utils\n_rebuild_tensor_v2\nq\2" : "h\2";
  const std::string type = number == 0 ? "ctorch\nFloatStorage\nq\3" : "h\3";
  return function + "((" + text("storage") + type + text(std::to_string(number)) + text("cuda:0") +
         integer(std::ssize(tensor.values)) + "tQ" + integer(tensor.offset) + tuple(tensor.shape) +
         tuple(strides) + boolean(false) + "h\1)RtR";
}

}  // namespace

AccuSleePySample::AccuSleePySample(Index filters, Index epochs,
                                   std::vector<SampleState> brain_states)
    : states(std::move(brain_states)), epochs_per_image(epochs) {
  Random random(7);
  const auto add = [&](const std::string& name, const std::vector<Index>& shape, double low,
                       double high) {
    Index count = 1;
    for (const Index size : shape) count *= size;
    tensors[name] = {shape, std::vector<float>(count)};
    for (float& value : tensors[name].values) value = random.uniform(low, high);
  };
  for (Index block = 1, channels = 1; block <= 3; ++block) {
    const std::string name = fmt::format("conv{}", block);
    const Index outputs = block == 2 ? filters + 1 : filters;
    const double variance = block == 1 ? 1e4 : 1;  // The first block sees pixels of up to 255.
    add(name + ".weight", {outputs, channels, 3, 3}, -0.3, 0.5);
    add(name + ".bias", {outputs}, -0.1, 0.1);
    add(name + "_bn.weight", {outputs}, 0.5, 1);
    add(name + "_bn.bias", {outputs}, 0, 0.5);
    add(name + "_bn.running_mean", {outputs}, -0.2, 0.2);
    add(name + "_bn.running_var", {outputs}, variance, 2 * variance);
    channels = outputs;
  }
  const Index classes = std::ranges::count_if(states, &SampleState::is_scored);
  add("fc1.weight", {classes, filters * 23 * (epochs / 8)}, -0.1, 0.1);
  add("fc1.bias", {classes}, -0.1, 0.1);
}

ZipMembers AccuSleePySample::members() const {
  ZipMembers all = {{"m/byteorder", "little"}};
  std::string pickle = "\x80\2" + std::string("ccollections\nOrderedDict\nq\1)R(");
  Index number = 0;
  const auto add = [&](const std::string& key, const TorchTensor& tensor) {
    all[fmt::format("m/data/{}", number)] = bytes_of(tensor.values);
    pickle += text(key) + pickled(tensor, number++);
  };
  if (temperature) add("temperature", {{1}, {*temperature}});
  for (const auto& [name, tensor] : tensors) add((temperature ? "model." : "") + name, tensor);
  pickle += text("epoch_length") + real(epoch_seconds) + text("epochs_per_img") +
            integer(epochs_per_image) + text("model_type") + text(type);
  if (temperature) pickle += text("is_calibrated") + boolean(true);
  pickle += text("brain_states") + "](";
  for (const SampleState& state : states) {
    pickle += "}(" + text("name") + text(state.name) + text("digit") + integer(state.digit) +
              text("is_scored") + boolean(state.is_scored) + text("frequency") +
              real(state.frequency) + "u";
  }
  all["m/data.pkl"] = pickle + "eu}" + text("_metadata") + "Nsb.";
  return all;
}

std::string AccuSleePySample::bytes() const { return zip_of(members()); }

std::string zip_of(const ZipMembers& members, ZipOptions options) {
  std::string body;
  std::string directory;
  for (const auto& [name, content] : members) {
    // Deflate allows a block that is not compressed at all.
    const std::string packed =
        options.deflate ? "\1" + two_bytes(content.size()) + two_bytes(~content.size()) + content
                        : content;
    directory += "PK\1\2" + std::string(6, '\0') + two_bytes(options.deflate ? 8 : 0) +
                 four_bytes(0) + four_bytes(options.checksums ? crc_of(content) : 0) +
                 four_bytes(packed.size()) + four_bytes(content.size()) + two_bytes(name.size()) +
                 std::string(12, '\0') + four_bytes(body.size()) + name;
    // As in PyTorch's files, the member's own header has no sizes, and has an extra field.
    body += "PK\3\4" + std::string(22, '\0') + two_bytes(name.size()) + two_bytes(2) + name + "ZZ" +
            packed;
  }
  return body + directory + "PK\5\6" + four_bytes(0) + two_bytes(members.size()) +
         two_bytes(members.size()) + four_bytes(directory.size()) + four_bytes(body.size()) +
         two_bytes(0);
}

std::string accusleepy_calibration(int rows) {
  std::string table = "mixture_mean,mixture_sd\n";
  for (int row = 0; row < rows; ++row) {
    const double like = std::min(row, rows - 9);
    table += fmt::format("{},{}\n", like / 4, 1 + like / 8);
  }
  return table;
}

}  // namespace dormouse::test
