#include "train/torch_module.h"

#include <dlfcn.h>

#include "core/error.h"
#include "core/parallel.h"
#include "core/text.h"

namespace dormouse {
namespace {

constexpr const char* kName = "libdormouse_torch.so";

}  // namespace

Path own_binary() {
  std::error_code ignored;
  Dl_info self{};
  dladdr(kName, &self);
  const Path loaded = self.dli_fname != nullptr ? self.dli_fname : "";
  const bool in_library = loaded.filename().string().starts_with("libdormouse.so");
  return std::filesystem::canonical(in_library ? loaded : "/proc/self/exe", ignored);
}

Path torch_module_path() {
  if (const auto chosen = environment("DORMOUSE_TORCH_MODULE")) return *chosen;
  std::error_code ignored;
  const Path folder = own_binary().parent_path();
  const Path installed = folder.parent_path() / "lib" / "dormouse" / kName;
  const bool only_installed = !exists(folder / kName, ignored) && exists(installed, ignored);
  return only_installed ? installed : folder / kName;
}

const TorchBackend& open_torch_module(const Path& path) {
  if (std::error_code ignored; !exists(path, ignored)) {
    refuse(
        "{}: the module that trains networks is missing. Build dormouse with libtorch "
        "(-DDORMOUSE_TORCH=ON), or set DORMOUSE_TORCH_MODULE to where the module is",
        path.string());
  }
  // Never closed: libtorch keeps threads and registries for the life of the process.
  void* library = dlopen(absolute(path).c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) {
    refuse(
        "{}: the module that trains networks cannot be loaded ({}). Check that libtorch is "
        "installed, and build dormouse again",
        path.string(), dlerror());  // NOLINT(concurrency-mt-unsafe): per thread in glibc
  }
  const auto entry = reinterpret_cast<const TorchBackend* (*)()>(dlsym(library, kTorchEntryPoint));
  if (entry == nullptr) {
    refuse("{}: this is not the training module of this version of dormouse. Build it again",
           path.string());
  }
  return *entry();
}

const TorchBackend& torch_backend() {
  static const TorchBackend& backend = open_torch_module(torch_module_path());
  return backend;
}

Matrix torch_logits(const nn::Network& network, std::span<const float> windows) {
  Matrix logits(std::ssize(windows) / network.input.size(), network.layers.back().outputs);
  logits.values =
      torch_backend().make_learner(network, {}, {.threads = thread_count()})->logits(windows);
  return logits;
}

}  // namespace dormouse
