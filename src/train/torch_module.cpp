#include "train/torch_module.h"

#include <atomic>
#include <cstdlib>

#include "core/error.h"
#include "core/system/modules.h"
#include "core/system/platform.h"
#include "core/text.h"

namespace dormouse {
namespace {

std::atomic<bool> is_libtorch_kept_out = false;

/// Lets OpenMP's threads sleep after a fraction of a millisecond, unless the user has chosen. By
/// default they spin for milliseconds, and on a busy machine so keep the thread that they wait for
/// from running. Sleeping at once would slow a quiet machine.
void limit_spinning() {
  if (environment("OMP_WAIT_POLICY")) return;
  // NOLINTBEGIN(concurrency-mt-unsafe): OpenMP has no other way, and reads them only from now on.
  setenv("GOMP_SPINCOUNT", "10000", 0);  // GCC's, in turns
  setenv("KMP_BLOCKTIME", "200us", 0);   // LLVM's
  // NOLINTEND(concurrency-mt-unsafe)
}

}  // namespace

Path torch_module_path() {
  if (const auto chosen = environment("DORMOUSE_TORCH_MODULE")) return *chosen;
  return module_path("torch");
}

void keep_libtorch_out(bool is_kept_out) { is_libtorch_kept_out = is_kept_out; }

const TorchBackend& open_torch_module(const Path& path) {
  if (std::error_code ignored; !exists(path, ignored)) {
    refuse(
        "{}: the module that trains networks is missing. Build dormouse with libtorch "
        "(-DDORMOUSE_TORCH=ON), or set DORMOUSE_TORCH_MODULE to where the module is",
        path.string());
  }
  if (is_libtorch_kept_out) throw NeedsOwnProcess();
  // Every step frees and allocates the same large tensors. If they went back to the system each
  // time, the page faults would cost about a third of the step.
  platform::keep_freed_memory();
  limit_spinning();
  return *static_cast<const TorchBackend*>(open_module(path, kTorchEntryPoint, "trains networks"));
}

const TorchBackend& torch_backend() {
  static const TorchBackend& backend = open_torch_module(torch_module_path());
  return backend;
}

}  // namespace dormouse
