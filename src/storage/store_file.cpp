#include "core/error.h"
#include "storage/checksum.h"
#include "storage/hdf5.h"
#include "storage/store.h"

namespace dormouse {
namespace hdf5 {
namespace {

using Type = Store::Entry::Type;

template <typename Values>
std::string_view bytes_of(const Values& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(values[0])};
}

std::string_view content(const Store::Entry& entry) {
  if (entry.type == Type::Floats) return bytes_of(entry.floats);
  if (entry.type == Type::Doubles) return bytes_of(entry.doubles);
  if (entry.type == Type::Integers) return bytes_of(entry.integers);
  return entry.text;
}

/// This checksum covers every name, type, shape and value. It is part of the stored format.
std::string content_checksum(const Store& store) {
  std::string parts;
  for (const auto& [name, entry] : store.entries()) {
    parts += checksum(name) + std::to_string(static_cast<int>(entry.type)) +
             checksum(bytes_of(entry.shape)) + checksum(content(entry));
  }
  for (const auto& [name, group] : store.groups()) {
    parts += checksum(name) + "/" + content_checksum(group);
  }
  return checksum(parts);
}

Handle stored_type(const Store::Entry& entry) {
  if (entry.type == Type::Floats) return Handle(H5Tcopy(H5T_NATIVE_FLOAT));
  if (entry.type == Type::Doubles) return Handle(H5Tcopy(H5T_NATIVE_DOUBLE));
  if (entry.type == Type::Integers) return Handle(H5Tcopy(H5T_NATIVE_INT64));
  return text_type(entry.text.size());
}

void write_tree(hid_t group, const Store& store) {
  for (const auto& [name, entry] : store.entries()) {
    const Handle type = stored_type(entry);
    Handle dataset = create_dataset(group, name, type, entry.shape);
    if (const char* bytes = content(entry).data()) {
      checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes));
    }
    dataset.close();
  }
  for (const auto& [name, child] : store.groups()) write_tree(create_group(group, name), child);
}

template <typename Value>
std::vector<Value> read_values(hid_t dataset, hid_t type, Index count) {
  std::vector<Value> values(count);
  if (count > 0) checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

void read_entry(hid_t dataset, const std::string& name, Store& store) {
  const Handle type(H5Dget_type(dataset));
  const H5T_class_t kind = H5Tget_class(type);
  const Index count = value_count(dataset);
  const std::vector<Index> shape = shape_of(dataset);
  const bool scalar = shape.empty() && count == 1;
  if (kind == H5T_STRING && scalar && H5Tis_variable_str(type) == 0) {
    const auto letters = read_values<char>(dataset, type, H5Tget_size(type));
    store.put_text(name, std::string(letters.begin(), letters.end() - 1));
  } else if (kind == H5T_FLOAT && H5Tget_size(type) == sizeof(float)) {
    store.put_floats(name, read_values<float>(dataset, H5T_NATIVE_FLOAT, count), shape);
  } else if (kind == H5T_FLOAT) {
    auto values = read_values<double>(dataset, H5T_NATIVE_DOUBLE, count);
    scalar ? store.put_number(name, values[0]) : store.put_doubles(name, std::move(values), shape);
  } else if (kind == H5T_INTEGER) {
    auto values = read_values<Index>(dataset, H5T_NATIVE_INT64, count);
    scalar ? store.put_integer(name, values[0])
           : store.put_integers(name, std::move(values), shape);
  } else {
    throw Error(fmt::format("'{}' is of an unknown type", name));
  }
}

void read_tree(hid_t group, Store& store, int depth) {
  constexpr int kMaxDepth = 32;  // a group can be made to hold itself
  if (depth > kMaxDepth) throw Error("its groups nest without end");
  for (const auto& [name, member] : members(group)) {
    if (H5Iget_type(member) == H5I_GROUP) {
      read_tree(member, store.add_group(name), depth + 1);
    } else {
      read_entry(member, name, store);
    }
  }
}

}  // namespace

void write_store(hid_t group, const Store& store) {
  write_text_attribute(group, "checksum", content_checksum(store));
  write_tree(group, store);
}

Store read_store(hid_t group, const std::string& source) {
  Store store(source);
  read_tree(group, store, 0);
  store.check(text_attribute(group, "checksum") == content_checksum(store),
              "its content does not match its checksum");
  return store;
}

}  // namespace hdf5

void save_store(const Path& path, const StoreFormat& format, const Store& store) {
  AtomicOutput output(path);
  try {
    const auto held = hdf5::lock();
    hdf5::Handle file = hdf5::create_file(output.temporary(), format);
    hdf5::write_store(file, store);
    file.close();
  } catch (const hdf5::Error& error) {
    throw std::runtime_error(
        fmt::format("{}: cannot be written ({})", path.string(), error.what()));
  }
  output.commit();
}

Store load_store(const Path& path, const StoreFormat& format) {
  const auto held = hdf5::lock();
  try {
    const hdf5::Handle file = hdf5::open_file(path, format.name);
    const Index version = hdf5::check_format(file, path, format);
    Store store = hdf5::read_store(file, path.string());
    store.put_integer("format_version", version);
    return store;
  } catch (const hdf5::Error& error) {
    hdf5::refuse_damaged(path.string(), error.what());
  }
}

std::string stored_format(const Path& path) {
  const auto held = hdf5::lock();
  try {
    return hdf5::format_name(hdf5::open_file(path, "input"));
  } catch (const hdf5::Error&) {
    return {};
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace dormouse
