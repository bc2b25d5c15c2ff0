#pragma once

// Between Python's objects and ours. Arrays pass as buffers and bytes, so that one build suits
// every version of NumPy. python/dormouse/_calls.py has the other side.

#include <pybind11/pybind11.h>

#include "python/call.h"

namespace dormouse::python {

namespace py = pybind11;

/// Reads a `dormouse._calls.Call`, which must outlive the result.
Call call_from(const py::handle& call);
Hypnogram hypnogram_from(const py::handle& hypnogram);

py::dict to_python(const Answer& answer);
/// Decodes UTF-8, and replaces the bytes that are not.
py::str to_python(const std::string& text);
py::list to_python(const std::vector<std::string>& texts);

}  // namespace dormouse::python
