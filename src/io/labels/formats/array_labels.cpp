// Reads labels that MATLAB or NumPy saved as a vector, with a number or a name for each epoch.
#include <algorithm>
#include <cmath>
#include <set>

#include "core/diagnostics.h"
#include "core/error.h"
#include "core/text.h"
#include "io/labels/label_formats.h"
#include "io/labels/label_grid.h"
#include "io/matlab/accusleep.h"
#include "io/matlab/mat5.h"
#include "io/matlab/mat_file.h"
#include "io/recordings/npy_header.h"
#include "io/recordings/recording_formats.h"
#include "io/text/text_file.h"

namespace dormouse {
namespace {

/// A vector with more different values than this holds times or measurements, and not stages.
constexpr std::size_t kMaxDistinctLabels = 32;

struct LabelVector {
  std::string name;
  Cells texts;
};

LabelFile lay_vector(Cells texts, const EpochFormat& format, const Path& path,
                     const LabelOptions& options) {
  const auto place = [&](Index i) { return fmt::format("{}, label {}", path.string(), i + 1); };
  return lay_epochs({std::move(texts), place}, format, path, options);
}

Cells digits_of(const Channel& vector) {
  Cells texts;
  for (const float value : read_all(vector)) texts.push_back(fmt::format("{}", value));
  return texts;
}

bool may_be_stages(const Cells& texts) {
  const std::set<std::string> distinct(texts.begin(), texts.end());
  return texts.size() > 1 && distinct.size() <= kMaxDistinctLabels &&
         std::ranges::none_of(distinct, [](const std::string& text) {
           const double number = parse_number(text).value_or(0);
           return number != std::floor(number);
         });
}

/// Gives the rows of a matrix of letters, or the texts in a vector of cells. It is otherwise empty.
Cells names_in(const mat5::Value& value) {
  using Kind = mat5::Value::Kind;
  Cells names;
  if (value.shape.size() != 2) return names;
  const Index rows = value.shape[0];
  if (value.kind == Kind::Text && rows > 1 && rows <= std::ssize(value.text)) {
    names.resize(rows);
    for (Index i = 0; i < std::ssize(value.text); ++i) names[i % rows] += value.text[i];
  } else if (value.kind == Kind::Cells && std::ranges::min(value.shape) == 1) {
    for (const mat5::Value& item : value.items) {
      if (item.kind != Kind::Text && !item.numbers.empty()) return {};
      names.push_back(item.text);
    }
  }
  return names;
}

/// Lists the vectors of names in a small MAT file. matio does not give them.
std::vector<LabelVector> name_vectors(const Path& path) {
  constexpr Index kMaxBytes = 16 << 20;  // The parser takes no more.
  const RandomAccessFile file(path);
  if (mat_version(path) != MatVersion::Five || file.size() > kMaxBytes) return {};
  std::vector<LabelVector> vectors;
  try {
    for (const mat5::Value& value : mat5::parse(file.bytes(mat5::kHeaderBytes, file.size()))) {
      if (Cells names = names_in(value); !names.empty()) vectors.push_back({value.name, names});
    }
  } catch (const mat5::Error&) {
    return {};  // The file is whole, as MatFile has checked, so its numbers can still be read.
  }
  return vectors;
}

/// Takes the vector that the user named, or the only one that could hold stages, or else the one
/// among those with a name such as `states`.
LabelVector choose_vector(const MatFile& file, const Path& path, const LabelOptions& options) {
  std::vector<LabelVector> found = name_vectors(path);
  Cells all;
  for (const LabelVector& vector : found) all.push_back(vector.name);
  const auto is_named = [&](const std::string& name) {
    return lowercase(name) == lowercase(options.stage_column);
  };
  for (const MatFile::Variable& variable : file.variables()) {
    all.push_back(variable.name);
    if (!variable.is_vector() || variable.rows * variable.columns > kMaxLabelEpochs) continue;
    LabelVector vector{variable.name, digits_of(*file.channel(variable, 1))};
    if (is_named(vector.name) || may_be_stages(vector.texts)) found.push_back(std::move(vector));
  }
  const auto keep_if_any = [&](auto is_wanted) {
    if (std::ranges::none_of(found, is_wanted, &LabelVector::name)) return;
    std::erase_if(found, [&](const LabelVector& vector) { return !is_wanted(vector.name); });
  };
  keep_if_any(is_named);
  keep_if_any([](const std::string& name) {
    return is_stage_header(folded_header(split(name, '.').back()));
  });
  if (found.size() != 1) {
    refuse(
        "{}: {} in this MAT file may be labels (it holds: {}). Name the one with a stage for each "
        "epoch with --columns stage=NAME, or save it as `labels`",
        path.string(), found.empty() ? "no vector" : "more than one vector",
        all.empty() ? "no numbers" : join(all));
  }
  if (!options.stage_column.empty() && !is_named(found[0].name)) {
    warn("assumed-stage-column", "{}: there is no vector '{}', so the stages are those in '{}'",
         path.string(), options.stage_column, found[0].name);
  } else if (all.size() > 1 && options.stage_column.empty()) {
    note("{}: reading the vector '{}'", path.string(), found[0].name);
  }
  return std::move(found[0]);
}

/// Reads an array of NumPy's strings, which have one or four bytes for each letter.
Cells npy_names(const RandomAccessFile& file, const NpyHeader& header, Index count) {
  const NpyField& field = header.fields[0];
  if (count > (file.size() - header.data_offset) / field.bytes) {
    refuse("{}: this NumPy file is truncated. Copy or save it again", file.path().string());
  }
  const std::size_t width = field.kind == 'U' ? 4 : 1;
  Cells names(count);
  for (Index i = 0; i < count; ++i) {
    const std::string bytes = file.bytes(header.data_offset + i * field.bytes, field.bytes);
    for (std::size_t at = 0; at < bytes.size(); at += width) {
      std::string letter = bytes.substr(at, width);
      std::erase(letter, '\0');
      names[i] += letter.size() > 1 ? "?" : letter;
    }
    names[i] = as_utf8(names[i]);
  }
  return names;
}

}  // namespace

std::optional<LabelFile> read_mat_labels(const Path& path, const LabelOptions& options,
                                         bool alone) {
  if (!is_mat_file(path)) return {};
  const MatFile file(path, "label");
  const auto holds = [&](const std::string& name) {
    return std::ranges::any_of(file.variables(), [&](const MatFile::Variable& variable) {
      return lowercase(variable.name) == lowercase(name);
    });
  };
  // Digits could as well be signal, unless their name or the user's codes say otherwise.
  const auto is_coded = [&] {
    const auto& all = file.variables();
    return !options.codes.empty() && all.size() == 1 && all[0].is_vector() &&
           all[0].rows * all[0].columns <= kMaxLabelEpochs &&
           may_be_stages(digits_of(*file.channel(all[0], 1)));
  };
  if (alone && (holds("eeg") || !(holds("labels") || is_coded()))) return {};
  const auto own = std::ranges::find(file.variables(), "labels", &MatFile::Variable::name);
  if (own == file.variables().end() ||
      (holds(options.stage_column) && lowercase(options.stage_column) != "labels")) {
    return lay_vector(choose_vector(file, path, options).texts, {"MAT vector"}, path, options);
  }
  if (!own->is_vector() || own->rows * own->columns > kMaxLabelEpochs) {
    refuse("{}: labels is {} x {}. Save it as a vector with a number for each of up to {} epochs",
           path.string(), own->rows, own->columns, kMaxLabelEpochs);
  }
  return lay_vector(digits_of(*file.channel(*own, 1)), {"AccuSleep", "accusleep"}, path, options);
}

std::optional<LabelFile> read_npy_labels(const Path& path, const LabelOptions& options,
                                         bool alone) {
  if (!is_npy_file(path)) return {};
  const RandomAccessFile file(path);
  const NpyHeader header = read_npy_header(file, true);
  const bool are_names = header.fields[0].kind == 'U' || header.fields[0].kind == 'S';
  if (alone && !are_names && options.codes.empty()) return {};
  std::vector<Index> shape = header.shape;
  std::erase(shape, 1);
  if (shape.size() != 1 || header.fields.size() != 1 || shape[0] == 0 ||
      shape[0] > kMaxLabelEpochs) {
    if (alone) return {};
    refuse("{}: this array is not a vector of labels. Save a stage for each of up to {} epochs",
           path.string(), kMaxLabelEpochs);
  }
  Cells texts = are_names ? npy_names(file, header, shape[0])
                          : digits_of(*open_npy_recording(path, {.rate = 1})->channels[0]);
  if (alone && !may_be_stages(texts)) return {};
  return lay_vector(std::move(texts), {"NumPy vector"}, path, options);
}

}  // namespace dormouse
