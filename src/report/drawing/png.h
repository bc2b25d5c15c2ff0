#pragma once

#include <string>

#include "core/matrix.h"
#include "report/drawing/colours.h"

namespace dormouse {

/// Makes a PNG file with a pixel for each of `levels`, from 0 to 1. The first row is the top.
std::string encode_png(const Matrix& levels, Rgb (*colour_of)(double));

/// Makes a `data:` URL that holds the file.
std::string png_url(const std::string& png);

}  // namespace dormouse
