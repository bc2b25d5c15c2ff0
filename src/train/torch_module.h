#pragma once

#include <span>

#include "storage/files.h"
#include "train/learner.h"

namespace dormouse {

/// Returns where the training module is looked for: at DORMOUSE_TORCH_MODULE if that is set, and
/// otherwise at its `module_path`. The file may not exist.
Path torch_module_path();

/// While this is on, opening the module throws `NeedsOwnProcess`.
void keep_libtorch_out(bool is_kept_out);

/// Opens the module on first use.
const TorchBackend& torch_backend();

/// Loads the training module at `path`. Refuses one that is missing, cannot be loaded or comes from
/// another version.
const TorchBackend& open_torch_module(const Path& path);

}  // namespace dormouse
