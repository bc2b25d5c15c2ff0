#pragma once

namespace dormouse {

/// How a batch's gradient changes the parameters.
struct UpdateRule {
  enum class Optimizer { Sgd, Adam };
  enum class Decay {
    None,
    Weights,  ///< a loss term: strength / (2 x batch size) times the squared weights, no biases
    All,      ///< strength times every parameter, added to the gradient after clipping
  };
  enum class Norm { None, L2, Infinity };

  Optimizer optimizer = Optimizer::Adam;
  double momentum = 0.9;  ///< SGD only
  double beta1 = 0.9;     ///< Adam only
  double beta2 = 0.999;   ///< Adam only
  double epsilon = 1e-8;  ///< Adam only

  Decay decay = Decay::None;
  double decay_strength = 0;

  Norm clip = Norm::None;  ///< taken over all gradients together
  double clip_limit = 0;
};

}  // namespace dormouse
