// The optimizers are written out on one flat tensor, because the state of libtorch's own cannot be
// read and restored in the same way across its versions.
#include "train/learner.h"

#include <ATen/Context.h>
#include <ATen/Parallel.h>
#include <ATen/core/Tensor.h>
#include <ATen/ops/from_blob.h>
#include <ATen/ops/nll_loss.h>
#include <ATen/ops/zeros_like.h>

#include <cmath>
#include <stdexcept>

#include "core/stage.h"
#include "train/torch/layers.h"

namespace dormouse {
namespace {

using at::Tensor;

/// Keeps libtorch's exception types inside the module.
template <typename Action>
auto guarded(Action action) {
  try {
    return action();
  } catch (const c10::Error& error) {
    throw std::runtime_error(std::string("libtorch: ") + error.what_without_backtrace());
  } catch (const std::exception& error) {
    throw std::runtime_error(std::string("libtorch: ") + error.what());
  }
}

/// Wraps `values` in a tensor without copying them. The tensor must not be written to.
template <typename Value>
Tensor view_of(std::span<const Value> values) {
  return at::from_blob(const_cast<Value*>(values.data()), {std::ssize(values)},
                       c10::CppTypeToScalarType<Value>::value);
}

std::vector<float> values_of(const Tensor& tensor) {
  if (!tensor.defined()) return {};
  const Tensor host = tensor.detach().cpu().contiguous();
  return {host.data_ptr<float>(), host.data_ptr<float>() + host.numel()};
}

class TorchLearner final : public Learner {
 public:
  TorchLearner(const nn::Network& network, const OptimizerState& state, const LearnerSetup& setup)
      : network_(network),
        rule_(setup.rule),
        device_(setup.cuda ? at::kCUDA : at::kCPU),
        stock_kernels_(setup.cuda || setup.stock_kernels),
        steps_(state.steps) {
    std::vector<float> parameters;
    std::vector<float> constants;
    each_array(network, [&](const nn::Layer& layer, const std::vector<float>& array, bool trained) {
      if (&array == &layer.weights && layer.kind != nn::Layer::Kind::BatchNorm) {
        weight_ranges_.emplace_back(parameters.size(), array.size());
      }
      std::vector<float>& joined = trained ? parameters : constants;
      joined.insert(joined.end(), array.begin(), array.end());
    });
    parameters_ = copy_of(parameters);
    constants_ = copy_of(constants);
    first_moment_ = copy_of(state.first_moment);
    second_moment_ = copy_of(state.second_moment);
    class_weights_ = copy_of({setup.class_weights.begin(), setup.class_weights.end()});
  }

  double step(std::span<const float> windows, std::span<const int> labels, double learning_rate,
              std::uint64_t seed) override {
    return step_on_sequences(windows, network_.input.time, labels, learning_rate, seed);
  }

  double step_on_sequences(std::span<const float> rows, Index length, std::span<const int> labels,
                           double learning_rate, std::uint64_t seed) override {
    return guarded([&] {
      const Tensor leaf = parameters_.detach().requires_grad_();
      const Tensor logits =
          run(leaf, rows, length, {.mode = RunOptions::Mode::Train, .seed = seed});
      const Tensor loss =
          at::nll_loss(logits.log_softmax(1), view_of(labels).to(device_, at::kLong),
                       class_weights_, at::Reduction::Mean, kNoClass);
      loss.backward();
      adjust(leaf.grad(), std::ssize(labels));
      descend(leaf.grad(), learning_rate);
      return loss.item<double>();
    });
  }

  void measure_statistics(std::span<const float> windows, double share) override {
    guarded([&] {
      run(parameters_, windows, network_.input.time,
          {.mode = RunOptions::Mode::Measure, .share = share});
    });
  }

  std::vector<float> logits(std::span<const float> windows) override {
    const nn::Shape& shape = network_.input;
    const Index length =
        network_.takes_sequences() ? std::ssize(windows) / shape.channels : shape.time;
    return guarded([&] { return values_of(run(parameters_, windows, length, {})); });
  }

  nn::Network network() const override {
    return guarded([&] {
      const std::vector<float> parameters = values_of(parameters_);
      const std::vector<float> constants = values_of(constants_);
      auto parameter = parameters.begin();
      auto constant = constants.begin();
      nn::Network result = network_;
      each_array(result, [&](const nn::Layer&, std::vector<float>& array, bool trained) {
        auto& next = trained ? parameter : constant;
        std::copy_n(next, array.size(), array.begin());
        next += std::ssize(array);
      });
      return result;
    });
  }

  OptimizerState optimizer_state() const override {
    return guarded([&] {
      return OptimizerState{steps_, values_of(first_moment_), values_of(second_moment_)};
    });
  }

 private:
  /// Copies `values` to the device. An empty array gives an undefined tensor.
  Tensor copy_of(const std::vector<float>& values) const {
    return values.empty() ? Tensor() : view_of<float>(values).clone().to(device_);
  }

  Tensor run(const Tensor& parameters, std::span<const float> windows, Index length,
             RunOptions options) {
    const nn::Shape& shape = network_.input;
    const Tensor input = view_of(windows).view({-1, length, shape.width, shape.channels});
    options.stock_kernels = stock_kernels_;
    return run_layers(network_, parameters, constants_, input.to(device_), options);
  }

  /// Applies weight decay and clipping to the gradient, in place.
  void adjust(const Tensor& gradient, Index batch_size) const {
    if (rule_.decay == UpdateRule::Decay::Weights) {
      for (const auto& [first, count] : weight_ranges_) {
        gradient.narrow(0, first, count)
            .add_(parameters_.narrow(0, first, count), rule_.decay_strength / batch_size);
      }
    }
    if (rule_.clip != UpdateRule::Norm::None) {
      const Tensor norm = rule_.clip == UpdateRule::Norm::L2 ? gradient.square().sum().sqrt()
                                                             : gradient.abs().max();
      gradient.div_((norm.div(rule_.clip_limit)).clamp_min(1));
    }
    if (rule_.decay == UpdateRule::Decay::All) gradient.add_(parameters_, rule_.decay_strength);
  }

  void descend(const Tensor& gradient, double rate) {
    ++steps_;
    if (!first_moment_.defined()) first_moment_ = at::zeros_like(parameters_);
    if (rule_.optimizer == UpdateRule::Optimizer::Sgd) {
      parameters_.add_(first_moment_.mul_(rule_.momentum).add_(gradient), -rate);
      return;
    }
    if (!second_moment_.defined()) second_moment_ = at::zeros_like(parameters_);
    first_moment_.mul_(rule_.beta1).add_(gradient, 1 - rule_.beta1);
    second_moment_.mul_(rule_.beta2).addcmul_(gradient, gradient, 1 - rule_.beta2);
    // Both corrections for the moments' start at zero are moved into scalars.
    const double first_correction = 1 - std::pow(rule_.beta1, steps_);
    const double root_correction = std::sqrt(1 - std::pow(rule_.beta2, steps_));
    parameters_.addcdiv_(first_moment_, second_moment_.sqrt().add_(rule_.epsilon * root_correction),
                         -rate * root_correction / first_correction);
  }

  nn::Network network_;  ///< for its structure
  UpdateRule rule_;
  at::Device device_;
  bool stock_kernels_;
  Index steps_;
  std::vector<std::pair<Index, Index>> weight_ranges_;  ///< first and count, in `parameters_`
  Tensor parameters_;
  Tensor constants_;
  Tensor first_moment_;
  Tensor second_moment_;
  Tensor class_weights_;
};

class Backend final : public TorchBackend {
 public:
  bool has_cuda() const override {
    return guarded([] { return at::hasCUDA(); });
  }

  std::unique_ptr<Learner> make_learner(const nn::Network& network, const OptimizerState& state,
                                        const LearnerSetup& setup) const override {
    return guarded([&] {
      at::set_num_threads(setup.threads);
      at::globalContext().setDeterministicCuDNN(true);
      return std::make_unique<TorchLearner>(network, state, setup);
    });
  }
};

}  // namespace
}  // namespace dormouse

extern "C" [[gnu::visibility("default")]] const dormouse::TorchBackend* dormouse_torch_backend_2() {
  static const dormouse::Backend backend;
  return &backend;
}
