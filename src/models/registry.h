#pragma once

#include <string>
#include <vector>

#include "models/classifier.h"

namespace dormouse {

std::vector<std::string> classifier_kinds();

/// The classifier that `setup.settings` names by its `kind`.
ClassifierPtr make_classifier(ClassifierSetup setup);

// The factories, each in the file of its name.
ClassifierPtr make_ssann(ClassifierSetup& setup);
ClassifierPtr make_spindle(ClassifierSetup& setup);
ClassifierPtr make_rawcnn(ClassifierSetup& setup);

}  // namespace dormouse
