#pragma once

#include "config/yaml.h"
#include "storage/store.h"

namespace dormouse {

/// Makes the top level of a model file. Each pipeline goes in the group `members/N`, from 0.
Store model_store(const Yaml& description, double epoch_seconds, const std::string& source = {});

}  // namespace dormouse
