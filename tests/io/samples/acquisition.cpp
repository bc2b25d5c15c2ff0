#include "samples/acquisition.h"

#include <zlib.h>

#include "core/format.h"
#include "samples/samples.h"

namespace dormouse::test {
namespace {

template <typename... Values>
std::string packed(Values... values) {
  return (bytes_of(std::vector{values}) + ...);
}

std::string shorts(const std::vector<std::int16_t>& values) { return bytes_of(values); }

std::string qt_text(const std::string& text) {
  std::string bytes = packed<std::uint32_t>(text.empty() ? 0xFFFFFFFF : 2 * text.size());
  for (const char letter : text) bytes += {letter, '\0'};
  return bytes;
}

void put(std::string& bytes, Index offset, const std::string& field) {
  bytes.replace(offset, field.size(), field);
}

std::string mat_element(std::uint32_t type, const std::string& data) {
  return packed<std::uint32_t, std::uint32_t>(type, data.size()) + data +
         std::string(-data.size() % 8, '\0');
}

std::string mat_row(int kind, int columns, const std::string& name, const std::string& content) {
  return mat_element(14, mat_element(6, packed(kind, 0)) + mat_element(5, packed(1, columns)) +
                             mat_element(1, name) + content);
}

}  // namespace

std::string Continuous::bytes() const {
  std::string text = fmt::format(
      "header.format = 'Open Ephys Data Format';\nheader.date_created = '{}';\nheader.channel = "
      "'{}';\nheader.channelType = 'Continuous';\nheader.sampleRate = 1000;\nheader.bitVolts = "
      "{};\n",
      date, channel, bit_volts);
  text.resize(1024, ' ');
  Index sample = 0;
  for (const std::int64_t first : records) {
    text += packed(first) + shorts({1024, 0});
    for (int i = 0; i < 1024; ++i) {
      const int value = stored_value(0, sample++);
      text += {static_cast<char>(value >> 8), static_cast<char>(value & 0xFF)};
    }
    text += {0, 1, 2, 3, 4, 5, 6, 7, 8, '\xFF'};
  }
  return text;
}

std::string oebin(const std::vector<std::string>& streams) {
  std::string list;
  for (const std::string& stream : streams) {
    list += (list.empty() ? R"({"folder_name": ")" : R"(, {"folder_name": ")") + stream +
            R"(/", "sample_rate": 2000, "num_channels": 2, "channels": [
            {"channel_name": "EEG", "bit_volts": 0.25, "units": "uV"},
            {"channel_name": "ADC1", "bit_volts": 0.0005, "units": ""}]})";
  }
  return R"({"GUI version": "0.6.7", "continuous": [)" + list + "]}";
}

std::string interleaved(Index channels, Index samples) {
  std::vector<std::int16_t> values(channels * samples);
  for (Index i = 0; i < channels * samples; ++i)
    values[i] = stored_value(i % channels, i / channels);
  return bytes_of(values);
}

std::string Rhd::header() const {
  const auto channel = [](const char* port, const char* name, std::int16_t kind,
                          std::int16_t enabled) {
    return qt_text(port) + qt_text(name) + shorts({0, 0, kind, enabled}) + std::string(20, '\0');
  };
  const auto port = [](std::int16_t enabled, std::int16_t channels) {
    return qt_text("Port") + qt_text("P") + shorts({enabled, channels, 0});
  };
  std::string text =
      packed<std::uint32_t, std::int16_t, std::int16_t, float>(0xC6912702, version, 3, 1200);
  text += std::string(36, '\0') + qt_text("a note") + qt_text("") + qt_text("");
  text += version == 1 ? shorts({1, 0}) : shorts({0, 13}) + qt_text("n/a");
  text += shorts({3}) + port(1, 5) + channel("A-000", "EEG", 0, 1) + channel("A-001", "off", 0, 0);
  text += channel("A-AUX1", "A-AUX1", 1, 1) + channel("A-002", "A-002", 0, 1);
  text += channel("A-VDD1", "A-VDD1", 2, 1) + port(0, 32) + port(1, 2);
  return text + channel("ADC-00", "ADC-00", 3, 1) + channel("DIN-00", "DIN-00", 4, 1);
}

std::string Rhd::bytes() const {
  const int length = version == 1 ? 60 : 128;
  std::string text = header();
  for (Index block = 0; block < std::ssize(blocks); ++block) {
    const auto add = [&](Index channel, Index count) {
      for (Index i = 0; i < count; ++i) {
        text += packed<std::uint16_t>(32768 + stored_value(channel, block * count + i));
      }
    };
    for (int i = 0; i < length; ++i) text += packed<std::uint32_t>(blocks[block] + i);
    add(0, length);
    add(1, length);
    add(2, length / 4);
    add(3, 1);
    if (version == 1) text += shorts({2500});
    add(4, length);
    text += std::string(2 * length, '\1');
  }
  return text;
}

std::string Smr::bytes() const {
  std::string text(1024, '\0');
  put(text, 0, packed<std::int16_t>(version) + "(C) CED 87");
  put(text, 20, shorts({10, 50}));
  put(text, 30, shorts({3}));
  if (version >= 6) put(text, 44, packed(1e-6) + std::string{50, 9, 8, 7, 5, 3} + shorts({2025}));
  text[512 + 140 + 122] = 3;
  const int link_bytes = version >= 9 ? 512 : 1;
  for (const int channel : {0, 1}) {
    const std::vector<std::int32_t>& ticks = channel == 0 ? eeg_blocks : emg_blocks;
    const int slot = 512 + 280 * channel;
    const auto link = [&, first = static_cast<int>(text.size())](Index block) -> std::int32_t {
      return block < 0 || block >= std::ssize(ticks) ? -1 : (first + 512 * block) / link_bytes;
    };
    put(text, slot + 6,
        packed<int, int, std::int16_t>(link(0), link(std::ssize(ticks) - 1), ticks.size()));
    put(text, slot + 108, channel == 0 ? "\3EEGold" : "\3EMG");
    text[slot + 122] = channel == 0 ? 1 : 9;
    put(text, slot + 124, packed(2.0F, 0.5F) + (channel == 0 ? "\2mV" : "\2uV"));
    put(text, slot + (version >= 6 ? 102 : 138),
        shorts({static_cast<std::int16_t>(version >= 6 ? 200 : 4)}));
    for (Index b = 0; b < std::ssize(ticks); ++b) {
      std::string block =
          packed(link(b - 1), link(b + 1), ticks[b], ticks[b] + 99 * 200) + shorts({1, 100});
      for (Index i = 100 * b; i < 100 * (b + 1); ++i) {
        block += channel == 0 ? packed<std::int16_t>(stored_value(0, i))
                              : packed<float>(stored_value(1, i));
      }
      block.resize(512);
      text += block;
    }
  }
  return text;
}

std::string mat_with_struct(bool compressed) {
  const std::string names("eeg\0\0\0\0\0fs\0\0\0\0\0\0unit\0\0\0\0", 24);
  // As MATLAB does, it stores doubles as smaller integers, and short data within the tag.
  const std::string fields = mat_row(6, 3, "", mat_element(3, shorts({1, -2, 3}))) +
                             mat_row(6, 1, "", shorts({2, 1, 100, 0})) +
                             mat_row(4, 2, "", shorts({4, 4, 'm', 'V'}));
  std::string variable =
      mat_row(2, 1, "day", shorts({5, 4, 8, 0}) + mat_element(1, names) + fields);
  if (compressed) {
    std::string deflated(compressBound(variable.size()), '\0');
    uLongf size = deflated.size();
    compress(reinterpret_cast<Bytef*>(deflated.data()), &size,
             reinterpret_cast<const Bytef*>(variable.data()), variable.size());
    variable = packed<int, int>(15, size) + deflated.substr(0, size);
  }
  return fmt::format("{:124}", "MATLAB 5.0 MAT-file") + std::string("\0\1IM", 4) + variable;
}

}  // namespace dormouse::test
