#include "classical/learners/conjugate_gradient.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace dormouse::classical {
namespace {

/// The search ends when the gradient is shorter than this.
constexpr double kFlatGradient = 1e-6;
/// The curvature is estimated from two gradients this far apart.
constexpr double kProbeDistance = 5e-5;
constexpr double kMinDamping = 1e-15;
constexpr double kMaxDamping = 1e15;
// These are Møller's limits on a step's gain, as a share of the gain that was predicted. The
// damping falls after a good step and rises after a poor one.
constexpr double kGoodStepFit = 0.75;
constexpr double kPoorStepFit = 0.25;

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

ConjugateGradient::ConjugateGradient(Objective objective, std::vector<double> start)
    : objective_(std::move(objective)),
      point_(std::move(start)),
      direction_(point_.size()),
      value_(objective_(point_, gradient_)) {}

std::vector<double> ConjugateGradient::along_direction(double distance) const {
  std::vector<double> result = point_;
  for (std::size_t i = 0; i < result.size(); ++i) result[i] += distance * direction_[i];
  return result;
}

void ConjugateGradient::turn(const std::vector<double>& new_gradient, double descent) {
  const bool restart = ++steps_ % std::ssize(point_) == 0;
  const double carried =
      restart ? 0 : (dot(new_gradient, new_gradient) - dot(new_gradient, gradient_)) / descent;
  gradient_ = new_gradient;
  for (std::size_t i = 0; i < point_.size(); ++i) {
    direction_[i] = carried * direction_[i] - gradient_[i];
  }
}

bool ConjugateGradient::step() {
  if (std::sqrt(dot(gradient_, gradient_)) < kFlatGradient) return false;
  if (dot(direction_, gradient_) >= 0) {
    std::ranges::transform(gradient_, direction_.begin(), std::negate());
  }
  const double descent = -dot(direction_, gradient_);
  const double squared_length = dot(direction_, direction_);
  const double probe = kProbeDistance / std::sqrt(squared_length);
  std::vector<double> gradient;
  objective_(along_direction(probe), gradient);
  const double curvature = (dot(direction_, gradient) + descent) / probe;
  if (curvature + damping_ * squared_length <= 0) damping_ = -2 * curvature / squared_length;

  while (damping_ < kMaxDamping) {
    const double damped = curvature + damping_ * squared_length;
    std::vector<double> trial = along_direction(descent / damped);
    const double value = objective_(trial, gradient);
    // This is the gain as a share of what the quadratic model promised.
    const double fit = std::isfinite(value) ? 2 * damped * (value_ - value) / descent / descent : 0;
    if (fit >= kGoodStepFit) damping_ = std::max(damping_ / 4, kMinDamping);
    if (!(fit >= kPoorStepFit)) damping_ += damped * (1 - fit) / squared_length;
    if (fit > 0) {
      point_ = std::move(trial);
      value_ = value;
      turn(gradient, descent);
      return true;
    }
  }
  return false;
}

}  // namespace dormouse::classical
