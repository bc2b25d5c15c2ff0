#include "workflows/features.h"
#include "cli/command.h"
#include "core/diagnostics.h"
#include "workflows/options/requests.h"

namespace dormouse::cli {
namespace {

class Features final : public Command {
 public:
  void declare(Arguments& arguments) override {
    declare_features(arguments, request_);
    arguments.group("Output");
    arguments.path("--out", "DIR", request_.folder, "The folder for a file ID.h5 of each recording")
        .required = true;
    arguments.force(request_.force);
    arguments.threads();
  }

  void run() override {
    const std::size_t count = workflows::features(request_).files.size();
    note("Wrote the features of {} recording{} to {}", count, count == 1 ? "" : "s",
         request_.folder.string());
  }

 private:
  workflows::FeaturesRequest request_;
};

}  // namespace

CommandPtr make_features() { return std::make_unique<Features>(); }

}  // namespace dormouse::cli
