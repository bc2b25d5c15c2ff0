#include "cli/batch.h"
#include "cli/command.h"
#include "cli/hypnogram_flags.h"
#include "cli/inputs.h"

namespace dormouse::cli {
namespace {

class Convert final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.texts("HYPNOGRAM", "FILE", files_, "Label files or results of scoring").required =
        true;
    output_.declare(arguments);
    label_flags_.declare(arguments);
    arguments.number("--rebin", "SECONDS", rebin_seconds_, kEpochSeconds,
                     "Write epochs of this length, each with the stage that covers most of it");
    declare_start(arguments, start_seconds_);
  }

  void run() override {
    const std::vector<Path> outputs = output_.files_for(files_, {});
    for_each_input(files_, "converted", [&](std::size_t i) {
      LabelOptions options = label_flags_.options;
      if (rebin_seconds_) {
        // A file that does not state its epochs must not be taken to have the new ones.
        options.label_seconds = read_hypnogram(files_[i], options).epoch_seconds;
        options.epoch_seconds = rebin_seconds_;
      }
      const LabelFile file = read_label_file(files_[i], options);
      output_.write(file.hypnogram, outputs[i],
                    start_seconds_ ? start_seconds_ : file.start_seconds);
    });
  }

 private:
  std::vector<std::string> files_;
  HypnogramFlags output_;
  LabelFlags label_flags_;
  std::optional<double> rebin_seconds_;
  std::optional<double> start_seconds_;
};

}  // namespace

CommandPtr make_convert() { return std::make_unique<Convert>(); }

}  // namespace dormouse::cli
