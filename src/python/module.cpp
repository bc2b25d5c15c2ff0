// dormouse._core. python/dormouse/_core.pyi has its types.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "core/error.h"
#include "core/version.h"
#include "python/conversion.h"
#include "python/live.h"
#include "report/drawing/colours.h"
#include "workflows/train.h"

namespace dormouse::python {
namespace {

/// Returns None if the onlooker stopped the work.
py::object perform_without_interpreter(const py::object& call, Onlooker& onlooker) {
  const Call own = call_from(call);
  Answer answer;
  try {
    const py::gil_scoped_release released;
    answer = perform(own, onlooker);
  } catch (const Stopped&) {
    return py::none();
  }
  return to_python(answer);
}

py::list take_notes(Onlooker& onlooker) { return to_python(onlooker.take_notes()); }

py::object present_step(const Onlooker& onlooker) {
  const std::optional<Onlooker::Step> step = onlooker.step();
  if (!step) return py::none();
  return py::make_tuple(to_python(step->label), step->done);
}

void define(py::module_& module) {
  module.attr("version") = version();
  py::register_local_exception<InputError>(module, "InputError", PyExc_ValueError);
  py::register_local_exception<NeedsOwnProcess>(module, "NeedsOwnProcess");
  py::class_<Onlooker>(module, "Onlooker", py::module_local())
      .def(py::init())
      .def("take_notes", take_notes)
      .def("step", present_step)
      .def("ask_to_stop", &Onlooker::ask_to_stop);
  define_live(module);
  module.def("perform", perform_without_interpreter);
  module.def("forbid_training_networks", workflows::forbid_training_networks);
  module.def("stage_colour", [](const std::string& name) { return stage_colour(Stage(name)); });
}

}  // namespace
}  // namespace dormouse::python

PYBIND11_MODULE(_core, module) { dormouse::python::define(module); }
