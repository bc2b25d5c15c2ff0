#pragma once

#include <span>

#include "storage/files.h"
#include "train/learner.h"

namespace dormouse {

/// The program, or the shared library, that this code is in.
Path own_binary();
/// Beside that, or where installing puts it. It may not exist.
Path torch_module_path();

/// Opens the module on first use: at DORMOUSE_TORCH_MODULE if that is set, and otherwise beside
/// the running program or in ../lib/dormouse from there.
const TorchBackend& torch_backend();

/// Refuses a module that is missing, cannot be loaded or comes from another version.
const TorchBackend& open_torch_module(const Path& path);

/// The logits (windows x classes) by libtorch, to which the forward pass in nn/ is held. `windows`
/// are whole inputs, one after another.
Matrix torch_logits(const nn::Network& network, std::span<const float> windows);

}  // namespace dormouse
