#include "train/sequences.h"

#include <algorithm>
#include <cmath>

#include "core/diagnostics.h"
#include "core/error.h"
#include "nn/sequence.h"
#include "train/torch_module.h"

namespace dormouse {

nn::Network train_on_sequences(const nn::Network& initial, const SequenceTraining& settings,
                               const std::function<SequenceBatch(Random)>& draw,
                               const Random& random, const PassObserver& observer) {
  constexpr double kWarmupShare = 0.03;
  constexpr Index kReports = 10;
  constexpr UpdateRule kRule{.beta2 = 0.99, .clip = UpdateRule::Norm::L2, .clip_limit = 0.5};
  ensure(nn::runs_on_sequences(initial), "a network of whole sequences");
  // Its operations are so small that further threads gain little, and on a busy machine lose much.
  const auto learner = torch_backend().make_learner(initial, {}, {.rule = kRule, .threads = 1});
  const Index steps_per_report = (settings.steps + kReports - 1) / kReports;
  for (Index first = 0; first < settings.steps; first += steps_per_report) {
    const Index end = std::min(settings.steps, first + steps_per_report);
    PassRecord record{.pass = first / steps_per_report + 1};
    for (Index step = first; step < end; ++step) {
      const double done = (step + 0.5) / settings.steps;
      const double rate =
          settings.learning_rate * std::min(done / kWarmupShare, (1 - done) / (1 - kWarmupShare));
      const SequenceBatch batch = draw(random.stream("batch", step));
      const double loss = learner->step_on_sequences(batch.rows, batch.length, batch.labels, rate,
                                                     random.stream("dropout", step).bits());
      if (!std::isfinite(loss)) {
        refuse(
            "training diverged in step {}: the loss turned NaN or infinite. Lower the learning "
            "rate",
            step + 1);
      }
      record.training_loss += loss / (end - first);
      record.learning_rate += rate / (end - first);
    }
    note("Step {}/{}: loss {:.4f}", end, settings.steps, record.training_loss);
    if (observer) observer(record, learner->network());
  }
  return learner->network();
}

}  // namespace dormouse
