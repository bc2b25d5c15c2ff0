#pragma once

#include <span>

#include "storage/files.h"
#include "train/learner.h"

namespace dormouse {

/// Returns the path of the program, or the shared library, that this code is in.
Path own_binary();
/// Returns where the training module is looked for: beside `own_binary()`, or where installing puts
/// it. The file may not exist.
Path torch_module_path();

/// Opens the module on first use: at DORMOUSE_TORCH_MODULE if that is set, and otherwise beside
/// the running program or in ../lib/dormouse from there.
const TorchBackend& torch_backend();

/// Loads the training module at `path`. Refuses one that is missing, cannot be loaded or comes from
/// another version.
const TorchBackend& open_torch_module(const Path& path);

/// Computes the logits (windows x classes) with libtorch. Tests hold the forward pass in nn/ to
/// these. `windows` are whole inputs, one after another.
Matrix torch_logits(const nn::Network& network, std::span<const float> windows);

}  // namespace dormouse
