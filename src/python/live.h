#pragma once

#include <pybind11/pybind11.h>

namespace dormouse::python {

/// Defines `_core.Live`, which python/dormouse/_live.py wraps.
void define_live(pybind11::module_& module);

}  // namespace dormouse::python
