// Read first when clang-tidy checks a file that includes libtorch 1.13, which has vectors of types
// that are not yet complete. GCC accepts those; Clang does only while std::vector is not constexpr.
#pragma once

#include <memory>
#include <string>

#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
#define __fill_a1 fill_bits  // declared constexpr above, and defined in <vector>
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")
