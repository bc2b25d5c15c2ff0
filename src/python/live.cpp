#include "python/live.h"

#include <pybind11/stl.h>

#include <mutex>

#include "core/diagnostics.h"
#include "core/error.h"
#include "python/conversion.h"
#include "workflows/live/live.h"

namespace dormouse::python {
namespace {

std::span<const float> floats_in(const py::buffer_info& buffer) {
  ensure(buffer.ndim == 1 && buffer.itemsize == sizeof(float) &&
             (buffer.size <= 1 || buffer.strides[0] == sizeof(float)),
         "consecutive floats");
  return {static_cast<const float*>(buffer.ptr), static_cast<std::size_t>(buffer.size)};
}

class LiveBinding {
 public:
  py::dict open(const py::object& call) {
    const Call own = call_from(call);
    py::dict fields = step([&] {
      workflows::LiveRequest request;
      workflows::Arguments arguments;
      declare_live(arguments, request);
      apply_keywords(own.keywords, arguments, "Live");
      live_.emplace(request);
      return live_->push({}, {});
    });
    fields["delay_seconds"] = live_.value().delay_seconds();
    fields["warm_up_seconds"] = live_.value().warm_up_seconds();
    return fields;
  }

  py::dict push(const py::buffer& eeg, const py::buffer& emg) {
    const py::buffer_info eeg_buffer = eeg.request();
    const py::buffer_info emg_buffer = emg.request();
    return step([&] { return live_.value().push(floats_in(eeg_buffer), floats_in(emg_buffer)); });
  }

  py::dict finish() {
    return step([&] { return live_.value().finish(); });
  }

 private:
  py::dict step(const std::function<workflows::LiveEpochs()>& work) {
    Onlooker onlooker;
    Answer answer;
    Index first = 0;
    {
      const py::gil_scoped_release released;
      const std::scoped_lock lock(mutex_);
      const DiagnosticScope scope(onlooker);
      workflows::LiveEpochs epochs = work();
      first = epochs.first;
      answer = {.hypnograms = {{.hypnogram = std::move(epochs.hypnogram)}},
                .warnings = scope.warnings()};
    }
    py::dict fields = to_python(answer);
    fields["first"] = first;
    fields["notes"] = to_python(onlooker.take_notes());
    return fields;
  }

  std::mutex mutex_;
  std::optional<workflows::Live> live_;
};

}  // namespace

void define_live(py::module_& module) {
  py::class_<LiveBinding>(module, "Live", py::module_local())
      .def(py::init())
      .def("open", &LiveBinding::open)
      .def("push", &LiveBinding::push)
      .def("finish", &LiveBinding::finish);
}

}  // namespace dormouse::python
