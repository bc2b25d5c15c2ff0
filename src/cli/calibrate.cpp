#include "workflows/calibrate.h"

#include "cli/command.h"
#include "core/diagnostics.h"
#include "workflows/options/requests.h"

namespace dormouse::cli {
namespace {

class Calibrate final : public Command {
 public:
  void declare(Arguments& arguments) override {
    declare_calibrate(arguments, request_, given_);
    arguments.threads();
  }

  void run() override {
    request_.recordings = given_.sources_labelled_first();
    workflows::calibrate(request_);
    note("Wrote {}. Give it to `dormouse score --calibration` for this animal's recordings",
         request_.out.string());
  }

 private:
  workflows::CalibrateRequest request_;
  workflows::GivenRecordings given_;
};

}  // namespace

CommandPtr make_calibrate() { return std::make_unique<Calibrate>(); }

}  // namespace dormouse::cli
