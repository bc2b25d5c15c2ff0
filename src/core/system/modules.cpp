#include "core/system/modules.h"

#include <dlfcn.h>

#include "core/error.h"
#include "core/system/platform.h"

namespace dormouse {

std::filesystem::path own_binary() {
  static constexpr char kInside = 0;
  Dl_info self{};
  dladdr(&kInside, &self);
  const std::filesystem::path loaded = self.dli_fname != nullptr ? self.dli_fname : "";
  // For a program, the loader knows only the name that it was called by.
  const std::string name = loaded.filename().string();
  if (!name.starts_with("libdormouse.") && !name.starts_with("_core."))
    return platform::own_program();
  std::error_code ignored;
  return std::filesystem::canonical(loaded, ignored);
}

std::filesystem::path module_path(const std::string& name) {
  const std::string file = "libdormouse_" + name + DORMOUSE_MODULE_SUFFIX;
  const std::filesystem::path folder = own_binary().parent_path();
  const std::filesystem::path installed = folder.parent_path() / "lib" / "dormouse" / file;
  std::error_code ignored;
  return !exists(folder / file, ignored) && exists(installed, ignored) ? installed : folder / file;
}

void* own_library_function(const char* name, void* bound) {
  void* self = dlopen(own_binary().c_str(), RTLD_LAZY | RTLD_NOLOAD);
  void* found = self != nullptr ? dlsym(self, name) : nullptr;
  return found != nullptr ? found : bound;
}

const void* open_module(const std::filesystem::path& path, const char* entry_point,
                        const char* purpose) {
  // It is never closed, as libraries keep threads and registries for the life of the process.
  void* library = dlopen(absolute(path).c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) {
    refuse(
        "{}: the module that {} cannot be loaded ({}). Check that its libraries are installed, and "
        "build dormouse again",
        path.string(), purpose, dlerror());  // NOLINT(concurrency-mt-unsafe): kept per thread
  }
  const auto entry = reinterpret_cast<const void* (*)()>(dlsym(library, entry_point));
  if (entry == nullptr) {
    refuse("{}: this is not the module that {} in this version of dormouse. Build it again",
           path.string(), purpose);
  }
  return entry();
}

}  // namespace dormouse
