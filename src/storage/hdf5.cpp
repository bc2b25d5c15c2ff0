#include "storage/hdf5.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>

#include "core/error.h"
#include "storage/random_access_file.h"

namespace dormouse::hdf5 {
namespace {

constexpr std::string_view kFormatPrefix = "dormouse ";
constexpr std::string_view kSignature = "\x89HDF\r\n\x1a\n";

std::string escaped(const std::string& name) {
  if (name.empty()) return "%";
  std::string link;
  for (const char c : name) {
    const bool special = c == '/' || c == '%' || c == '\0' || name == ".";
    link += special ? fmt::format("%{:02X}", static_cast<int>(c)) : std::string(1, c);
  }
  return link;
}

std::string unescaped(const std::string& link) {
  if (link == "%") return {};
  std::string name;
  for (std::size_t i = 0; i < link.size(); ++i) {
    int code = static_cast<unsigned char>(link[i]);
    if (code == '%' && i + 2 < link.size()) {
      std::from_chars(&link[i + 1], &link[i + 3], code, 16);
      i += 2;
    }
    name += static_cast<char>(code);
  }
  return name;
}

Handle file_access() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // Files appear by an atomic rename, and locks fail on many cluster file systems.
  checked(H5Pset_file_locking(access, false, true));
  // From the 1.8 layout on, HDF5 keeps checksums of its own structures.
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V110));
  return access;
}

Handle timeless(hid_t property_class) {
  Handle properties(H5Pcreate(property_class));
  checked(H5Pset_obj_track_times(properties, false));
  return properties;
}

void write_attribute(hid_t object, const char* name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, value));
}

bool holds_one_value(hid_t attribute) {
  return H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1;
}

/// Tells whether the library describes its last failure with these words.
bool failed_with(std::string_view words) {
  std::string causes;
  const auto visit = [](unsigned, const H5E_error2_t* error, void* text) -> herr_t {
    if (error->desc != nullptr) *static_cast<std::string*>(text) += error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, visit, &causes);
  return causes.find(words) != std::string::npos;
}

}  // namespace

std::unique_lock<std::recursive_mutex> lock() {
  static std::recursive_mutex mutex;
  std::unique_lock held(mutex);
  // The library's exit handler crashes on a file that a full disk kept it from closing.
  [[maybe_unused]] static const herr_t once = H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);  // a setting of each thread
  return held;
}

void throw_last_error() {
  std::string cause = "HDF5 gave no reason";
  const auto visit = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, visit, &cause);
  std::erase(cause, '\n');
  throw Error(cause);
}

Handle::~Handle() {
  if (id_ < 0) return;
  const auto held = lock();
  H5Idec_ref(id_);
}

void Handle::close() { checked(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID))); }

Handle create_file(const Path& path, const StoreFormat& format) {
  Handle file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, timeless(H5P_FILE_CREATE), file_access()));
  write_text_attribute(file, "format", std::string(kFormatPrefix) + format.name);
  write_attribute(file, "format_version", H5T_NATIVE_INT, &format.version);
  return file;
}

Handle open_file(const Path& path, const char* what) {
  check_input(path, what);
  if (!kSignature.starts_with(first_bytes(path, std::ssize(kSignature)))) {
    refuse("{0}: this is not a dormouse {1} file (it is not HDF5). Give a {1} that dormouse wrote",
           path.string(), what);
  }
  return open_to_read(path, what);
}

Handle open_to_read(const Path& path, const char* what) {
  constexpr Index kSuperblockBytes = 48;
  const Handle access = file_access();
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, access);
  if (file >= 0) return Handle(file);
  refuse_if_in_use(path);
  if (failed_with("already open for write")) {
    refuse(
        "{0}: the file is marked as open for writing. Close it in the program that has it open. If "
        "that program has crashed, remove the mark with: h5clear -s {0}",
        path.string());
  }
  if (std::ssize(first_bytes(path, kSuperblockBytes)) < kSuperblockBytes ||
      failed_with("truncated file")) {
    refuse("{}: this {} file is truncated, as by an unfinished copy. Copy or make it again",
           path.string(), what);
  }
  throw_last_error();
}

void refuse_if_in_use(const Path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return;
  const bool locked = flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  ::close(descriptor);
  if (locked) {
    refuse(
        "{}: the file is in use by another program, which has it open for writing. Close it there",
        path.string());
  }
}

std::string format_name(hid_t file) {
  const std::string format = text_attribute(file, "format");
  return format.starts_with(kFormatPrefix) ? format.substr(kFormatPrefix.size()) : "";
}

Index check_format(hid_t file, const Path& path, const StoreFormat& format) {
  const std::string found = format_name(file);
  if (found != format.name) {
    refuse("{0}: this is {1}, not a dormouse {2} file. Give a {2} that dormouse wrote",
           path.string(), found.empty() ? "another program's HDF5" : "a " + found + " file",
           format.name);
  }
  const Handle attribute(H5Aopen(file, "format_version", H5P_DEFAULT));
  Index version = 0;
  if (holds_one_value(attribute)) checked(H5Aread(attribute, H5T_NATIVE_INT64, &version));
  if (version < 1) throw Error("it has no valid format version");
  if (version > format.version) {
    refuse(
        "{}: this {} comes from a newer version of dormouse (format {}; this one reads up to {}). "
        "Update dormouse",
        path.string(), format.name, version, format.version);
  }
  return version;
}

void refuse_damaged(const std::string& source, const std::string& problem) {
  refuse_if_in_use(source);
  refuse("{}: the file is damaged ({}). Copy or make it again", source, problem);
}

Handle create_group(hid_t parent, const std::string& name) {
  return Handle(H5Gcreate2(parent, escaped(name).c_str(), H5P_DEFAULT, timeless(H5P_GROUP_CREATE),
                           H5P_DEFAULT));
}

Handle create_dataset(hid_t parent, const std::string& name, hid_t type,
                      std::span<const Index> shape) {
  const std::vector<hsize_t> sizes(shape.begin(), shape.end());
  const Handle space(H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), nullptr));
  const Handle properties = timeless(H5P_DATASET_CREATE);
  checked(H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER));
  return Handle(
      H5Dcreate2(parent, escaped(name).c_str(), type, space, H5P_DEFAULT, properties, H5P_DEFAULT));
}

std::vector<std::pair<std::string, Handle>> members(hid_t group) {
  std::vector<std::string> links;
  const auto visit = [](hid_t, const char* link, const H5L_info_t* info, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(link);
    return info->type == H5L_TYPE_HARD ? 0 : -1;
  };
  // Links are visited in native order, as sorting makes HDF5 1.10 free a half-built table when the
  // file is damaged.
  checked(H5Literate(group, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, visit, &links));
  std::vector<std::pair<std::string, Handle>> found;
  found.reserve(links.size());
  for (const auto& link : links) {
    found.emplace_back(unescaped(link), Handle(H5Oopen(group, link.c_str(), H5P_DEFAULT)));
  }
  return found;
}

std::vector<Index> shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> sizes(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, sizes.data(), nullptr));
  return {sizes.begin(), sizes.end()};
}

Index value_count(hid_t dataset) {
  hsize_t file_bytes = 0;
  checked(H5Fget_filesize(Handle(H5Iget_file_id(dataset)), &file_bytes));
  double bytes = static_cast<double>(H5Tget_size(Handle(H5Dget_type(dataset))));
  for (const Index size : shape_of(dataset)) bytes *= static_cast<hsize_t>(size);
  if (!(bytes <= file_bytes)) throw Error("an array is larger than the file");
  return checked(H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset))));
}

Handle text_type(std::size_t length) {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, length + 1));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

void write_text_attribute(hid_t object, const char* name, const std::string& text) {
  write_attribute(object, name, text_type(text.size()), text.c_str());
}

std::string text_attribute(hid_t object, const char* name) {
  constexpr std::size_t kMaxAttributeBytes = 1 << 16;
  if (checked(H5Aexists(object, name)) == 0) return {};
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING || !holds_one_value(attribute)) return {};
  if (H5Tis_variable_str(type) > 0) {  // as h5py writes them
    char* letters = nullptr;
    checked(H5Aread(attribute, type, static_cast<void*>(&letters)));
    std::string text = letters == nullptr ? "" : letters;
    H5free_memory(letters);
    return text;
  }
  if (H5Tget_size(type) > kMaxAttributeBytes) return {};
  std::string text(H5Tget_size(type), '\0');
  checked(H5Aread(attribute, type, text.data()));
  return text.substr(0, text.find('\0'));
}

}  // namespace dormouse::hdf5
