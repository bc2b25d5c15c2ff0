// A MAT file of version 7.3 is HDF5. A struct is a group, and a matrix is stored transposed.
#include <algorithm>

#include "io/binary/hdf5_reader.h"
#include "io/matlab/mat_variables.h"

namespace dormouse {
namespace {

/// Tells whether each group above a dataset is a struct. Sparse matrices and objects are groups
/// too, and `#refs#` holds the content of cells.
bool lies_in_structs(const binary::Hdf5Reader& file, const std::string& name) {
  if (name.starts_with('#') || std::ranges::count(name, '/') > kMaxStructDepth) return false;
  for (auto slash = name.find('/'); slash != std::string::npos; slash = name.find('/', slash + 1)) {
    const std::string kind = file.text_attribute(name.substr(0, slash), "MATLAB_class");
    if (!kind.empty() && kind != "struct") return false;
  }
  return true;
}

void add_mat73_dataset(const std::shared_ptr<const binary::Hdf5Reader>& file,
                       const std::string& dataset, MatFile::Content& content) {
  const auto shape = file->numeric_shape(dataset);
  if (!shape || shape->size() != 2 || std::ranges::min(*shape) <= 0 ||
      file->number_attribute(dataset, "MATLAB_empty").value_or(0) != 0) {
    return;
  }
  std::string name = dataset;
  std::ranges::replace(name, '/', '.');
  const Index rows = (*shape)[1];
  const Index columns = (*shape)[0];
  const std::string kind = file->text_attribute(dataset, "MATLAB_class");
  if (kind == "char" && rows == 1 && columns <= kMaxMatTextLength) {
    content.texts[name] = mat_text(*file->line(dataset));
  }
  const bool integer = kind.starts_with("int") || kind.starts_with("uint") || kind == "logical";
  if (!integer && !kind.empty() && kind != "double" && kind != "single") return;
  const auto line = [file, dataset](bool is_column, Index position) {
    const auto held = hdf5::lock();
    try {
      return file->line(dataset, is_column ? 1 : 0, position);
    } catch (const hdf5::Error& error) {
      hdf5::refuse_damaged(file->path(), error.what());
    }
  };
  content.variables.push_back({name, rows, columns, integer, line});
}

}  // namespace

MatFile::Content list_mat73(const Path& path) {
  const auto held = hdf5::lock();
  MatFile::Content content;
  try {
    const auto file = std::make_shared<const binary::Hdf5Reader>(path);
    for (const std::string& dataset : file->datasets()) {
      if (lies_in_structs(*file, dataset)) add_mat73_dataset(file, dataset, content);
    }
  } catch (const hdf5::Error& error) {
    hdf5::refuse_damaged(path, error.what());
  }
  return content;
}

}  // namespace dormouse
