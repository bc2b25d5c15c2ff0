#include "train/training_settings.h"

#include <algorithm>
#include <cmath>

#include "core/format.h"

namespace dormouse {
namespace {

constexpr Range kCount{.low = 1};
constexpr Range kBelowOne{.low = 0, .high = 1, .below_high = true};

/// Reads the `optimizer` part into `rule`, and returns its learning rate.
double parse_optimizer(Settings part, UpdateRule& rule) {
  using enum UpdateRule::Optimizer;
  rule.optimizer = part.choice("kind", Adam, {{"sgd", Sgd}, {"adam", Adam}});
  const double rate = part.number("learning_rate", rule.optimizer == Sgd ? 0.01 : 0.001, kPositive);
  if (rule.optimizer == Sgd) {
    rule.momentum = part.number("momentum", rule.momentum, kBelowOne);
  } else {
    rule.beta1 = part.number("beta1", rule.beta1, kBelowOne);
    rule.beta2 = part.number("beta2", rule.beta2, kBelowOne);
    rule.epsilon = part.number("epsilon", rule.epsilon, {.low = 1e-30});
  }
  return rate;
}

Schedule parse_schedule(Settings part, double peak) {
  using enum Schedule::Kind;
  Schedule schedule{.peak = peak};
  schedule.kind =
      part.choice("kind", Constant, {{"constant", Constant}, {"step", Step}, {"warmup", Warmup}});
  if (schedule.kind == Step) {
    schedule.factor = part.number("factor", 0.85, {.low = 0, .high = 1, .above_low = true});
    schedule.every_passes = part.integer("every_passes", 1, kCount);
  } else if (schedule.kind == Warmup) {
    schedule.warmup_passes = part.integer("passes", 12, kCount);
    schedule.start_fraction = part.number("start_fraction", 0.1, kFraction);
    schedule.decay = part.number("decay", 0.06, kNotNegative);
  }
  return schedule;
}

void parse_decay(Settings part, UpdateRule& rule) {
  using enum UpdateRule::Decay;
  rule.decay = part.choice("kind", None, {{"none", None}, {"weights", Weights}, {"all", All}});
  if (rule.decay != None) rule.decay_strength = part.number("strength", 1e-4, kNotNegative);
}

void parse_clipping(Settings part, UpdateRule& rule) {
  using enum UpdateRule::Norm;
  rule.clip = part.choice("kind", None, {{"none", None}, {"l2", L2}, {"infinity", Infinity}});
  if (rule.clip != None) rule.clip_limit = part.number("limit", 0.1, kPositive);
}

void parse_steps(Settings& settings, TrainingSettings& training) {
  constexpr Range kSteps{.low = 0, .high = 1e6};
  if (settings.raw("steps_per_pass").is_scalar()) {
    training.min_steps_per_pass = training.max_steps_per_pass =
        settings.integer("steps_per_pass", {}, kSteps);
    return;
  }
  Settings steps = settings.section("steps_per_pass");
  training.min_steps_per_pass = steps.integer("min", 0, kSteps);
  training.max_steps_per_pass = steps.integer("max", 0, kSteps);
  if (training.max_steps_per_pass > 0 &&
      training.max_steps_per_pass < training.min_steps_per_pass) {
    steps.fail("max",
               fmt::format("must be at least `min`, which is {}", training.min_steps_per_pass));
  }
}

Augmentation parse_augmentation(Settings section) {
  return {.amplitude = section.number("amplitude", 0, kFraction),
          .sign_flip = section.number("sign_flip", 0, kFraction),
          .warp = section.number("warp", 0, {.low = 0, .high = 0.5}),
          .shift = section.number("shift", 0, {.low = 0, .high = 0.5})};
}

void note_ineffective_settings(TrainingSettings& training, const FeatureExtractor& extractor) {
  if (training.augment.sign_flip > 0 && !extractor.sees_sign()) {
    training.augment.sign_flip = 0;
    training.warnings.emplace_back(
        "'augment.sign_flip' has no effect, because these features do not depend on the signal's "
        "sign");
  }
  const Schedule& schedule = training.schedule;
  if (schedule.kind == Schedule::Kind::Step && schedule.every_passes > 1 &&
      schedule.every_passes >= training.max_passes) {
    training.warnings.push_back(
        fmt::format("'schedule' has no effect: its first step comes after pass {}, and "
                    "'max_passes' is {}",
                    schedule.every_passes, training.max_passes));
  }
  if (schedule.kind == Schedule::Kind::Warmup && schedule.warmup_passes > training.max_passes) {
    training.warnings.push_back(
        fmt::format("the learning rate never reaches its peak: the warm-up takes {} passes, and "
                    "'max_passes' is {}",
                    schedule.warmup_passes, training.max_passes));
  }
  if (training.early_stopping.patience == 0 && training.early_stopping.min_passes > 1) {
    training.warnings.emplace_back(
        "'early_stopping.min_passes' has no effect while 'patience' is 0");
  }
}

}  // namespace

double Schedule::rate(Index pass) const {
  if (kind == Kind::Constant) return peak;
  if (kind == Kind::Step) {
    const Index steps = (pass - 1) / every_passes;
    return peak * std::pow(factor, steps);
  }
  if (pass >= warmup_passes) return peak * std::exp(-decay * (pass - warmup_passes));
  return peak * (start_fraction + (1 - start_fraction) * (pass - 1) / (warmup_passes - 1));
}

TrainingSettings parse_training(Settings settings, const Stages& classes,
                                const FeatureExtractor& extractor) {
  TrainingSettings training;
  training.max_passes = settings.integer("max_passes", training.max_passes, kCount);
  // Batch norm needs at least two windows.
  training.batch_size =
      settings.integer("batch_size", training.batch_size, {.low = 2, .high = 65536});
  if (settings.has("windows_per_pass")) {
    training.windows_per_pass = settings.integer("windows_per_pass", {}, {.low = 2});
  }
  if (settings.has("steps_per_pass")) parse_steps(settings, training);
  training.device =
      settings.choice("device", Device::Auto,
                      {{"auto", Device::Auto}, {"cpu", Device::Cpu}, {"cuda", Device::Cuda}});
  const double peak = parse_optimizer(settings.part("optimizer"), training.update);
  training.schedule = parse_schedule(settings.part("schedule"), peak);
  parse_decay(settings.part("weight_decay"), training.update);
  parse_clipping(settings.part("clip_gradient"), training.update);
  training.rebalance = parse_rebalance(settings.part("rebalance"), classes);
  training.augment = parse_augmentation(settings.section("augment"));
  Settings stopping = settings.section("early_stopping");
  training.early_stopping = {.patience = stopping.integer("patience", 0, kNotNegative),
                             .min_passes = stopping.integer("min_passes", 1, kCount)};
  training.temperature_scaling = settings.flag("temperature_scaling", true);
  note_ineffective_settings(training, extractor);
  return training;
}

}  // namespace dormouse
