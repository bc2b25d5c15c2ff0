#include "classical/hmm/student.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numbers>
#include <numeric>

#include "classical/learners/learner.h"
#include "core/error.h"
#include "core/system/platform.h"

namespace dormouse::classical {
namespace {

constexpr Index kBlock = 256;

/// Calls `use(first, count, offsets)` for blocks of points less `mean`. `offsets` is columns x
/// kBlock, so that loops over the points use vector instructions.
template <typename Use>
void for_blocks(const Matrix& points, std::span<const double> mean, Use use) {
  Matrix offsets(points.columns, kBlock);
  for (Index first = 0; first < points.rows; first += kBlock) {
    const Index count = std::min(kBlock, points.rows - first);
    for (Index j = 0; j < points.columns; ++j) {
      const auto centre = static_cast<float>(mean[j]);
      for (Index i = 0; i < count; ++i) offsets(j, i) = points(first + i, j) - centre;
    }
    use(first, count, offsets);
  }
}

std::vector<double> weighted_mean(const Matrix& points, std::span<const float> weights) {
  // A distribution that has lost all its points falls back on the mean of them all.
  constexpr double kMinWeight = 1e-20;
  std::vector<double> mean(points.columns);
  double total = 0;
  for (Index i = 0; i < points.rows; ++i) {
    const double weight = weights[i] + kMinWeight;
    total += weight;
    for (Index j = 0; j < points.columns; ++j) mean[j] += weight * points(i, j);
  }
  for (double& value : mean) value /= total;
  return mean;
}

/// Weighted sums of products about `mean`, columns x columns.
std::vector<double> summed_products(const Matrix& points, std::span<const float> weights,
                                    std::span<const double> mean) {
  const Index columns = points.columns;
  std::vector<double> sums(columns * columns);
  Eigen::VectorXd weighted;
  for_blocks(points, mean, [&](Index first, Index count, const Matrix& offsets) {
    const auto in_double = [&](const float* values) {
      return Eigen::VectorXf::Map(values, count).cast<double>();
    };
    for (Index a = 0; a < columns; ++a) {
      weighted = in_double(&weights[first]).cwiseProduct(in_double(offsets.row(a).data()));
      for (Index b = 0; b <= a; ++b) {
        sums[b * columns + a] = sums[a * columns + b] +=
            weighted.dot(in_double(offsets.row(b).data()));
      }
    }
  });
  return sums;
}

}  // namespace

Student::Student(std::vector<double> mean, std::vector<double> scatter, double degrees)
    : mean_(std::move(mean)),
      scatter_(std::move(scatter)),
      degrees_(static_cast<float>(degrees)),
      exponent_(static_cast<float>((degrees + mean_.size()) / 2)) {
  const Index columns = std::ssize(mean_);
  const Eigen::LLT<Eigen::MatrixXd> factors(
      Eigen::MatrixXd::Map(scatter_.data(), columns, columns));
  if (factors.info() != Eigen::Success) return;
  const Eigen::MatrixXd inverse =
      factors.matrixL().solve(Eigen::MatrixXd::Identity(columns, columns));
  for (Index a = 0; a < columns; ++a) {
    for (Index b = 0; b < columns; ++b) {
      whitener_.push_back(static_cast<float>(inverse(a, b)));
      precision_.push_back(inverse.col(a).dot(inverse.col(b)));
    }
  }
  peak_ = static_cast<float>(platform::log_gamma(exponent_) - platform::log_gamma(degrees / 2) -
                             std::log(degrees * std::numbers::pi) * columns / 2 +
                             inverse.diagonal().array().log().sum());
}

Student Student::fitted(const Matrix& points, std::span<const float> shares, double degrees,
                        std::span<const double> variances, const Student* before) {
  std::vector<float> weights(shares.begin(), shares.end());
  if (before != nullptr) {
    const std::vector<float> distances = before->squared_distances(points);
    for (Index i = 0; i < points.rows; ++i) weights[i] *= before->weight(distances[i]);
  }
  std::vector<double> mean = weighted_mean(points, weights);
  std::vector<double> scatter = summed_products(points, weights, mean);
  // About half of a column's variance lies within the states.
  for (Index j = 0; j < points.columns; ++j) scatter[j * points.columns + j] += variances[j] / 2;
  const double count = std::accumulate(shares.begin(), shares.end(), 1.0);
  for (double& value : scatter) value /= count;
  Student student(std::move(mean), std::move(scatter), degrees);
  ensure(!student.whitener_.empty(), "columns that vary");
  return student;
}

std::vector<double> Student::common_shift(const std::vector<Student>& states, const Matrix& points,
                                          const Matrix& weights) {
  const Index columns = points.columns;
  Eigen::MatrixXd precision = Eigen::MatrixXd::Zero(columns, columns);
  Eigen::VectorXd pull = Eigen::VectorXd::Zero(columns);
  for (Index s = 0; s < weights.columns; ++s) {
    const std::vector<float> own = select_columns(weights, {s}).values;
    const std::vector<double> mean = weighted_mean(points, own);
    const Eigen::MatrixXd part =
        std::accumulate(own.begin(), own.end(), 0.0) *
        Eigen::MatrixXd::Map(states[s].precision_.data(), columns, columns);
    precision += part;
    for (Index j = 0; j < columns; ++j) pull += part.col(j) * (mean[j] - states[s].mean_[j]);
  }
  const Eigen::VectorXd shift = Eigen::LLT<Eigen::MatrixXd>(precision).solve(pull);
  return {shift.begin(), shift.end()};
}

std::vector<float> Student::squared_distances(const Matrix& points) const {
  constexpr float kMaxDistance = 1e30F;
  std::vector<float> distances(points.rows);
  std::vector<float> white(kBlock);
  for_blocks(points, mean_, [&](Index first, Index count, const Matrix& offsets) {
    for (Index a = 0; a < points.columns; ++a) {
      std::ranges::fill(white, 0.0F);
      for (Index b = 0; b <= a; ++b) {
        const float factor = whitener_[a * points.columns + b];
        for (Index i = 0; i < count; ++i) white[i] += factor * offsets(b, i);
      }
      for (Index i = 0; i < count; ++i) distances[first + i] += white[i] * white[i];
    }
  });
  for (float& distance : distances) distance = distance < kMaxDistance ? distance : kMaxDistance;
  return distances;
}

void Student::save(Store& store) const {
  store.put_doubles("mean", mean_);
  store.put_doubles("scatter", scatter_, {std::ssize(mean_), std::ssize(mean_)});
}

Student Student::load(const Store& store, Index columns, double degrees) {
  Student student(load_bounded(store, "mean", columns),
                  load_bounded(store, "scatter", columns * columns), degrees);
  store.check(!student.whitener_.empty() && std::isfinite(student.peak_),
              "a 'scatter' is not positive definite");
  return student;
}

void save_states(const std::vector<Student>& states, Store& store) {
  for (std::size_t s = 0; s < states.size(); ++s) {
    states[s].save(store.add_group("states").add_group(std::to_string(s)));
  }
}

std::vector<Student> load_states(const Store& store, Index count, Index columns, double degrees) {
  std::vector<Student> states;
  states.reserve(count);
  for (Index s = 0; s < count; ++s) {
    states.push_back(
        Student::load(store.group("states").group(std::to_string(s)), columns, degrees));
  }
  return states;
}

std::vector<double> column_variances(const Matrix& points) {
  const std::vector<double> mean = weighted_mean(points, std::vector<float>(points.rows, 1));
  std::vector<double> variances(points.columns);
  for (Index i = 0; i < points.rows; ++i) {
    for (Index j = 0; j < points.columns; ++j) variances[j] += std::pow(points(i, j) - mean[j], 2);
  }
  for (double& variance : variances) variance /= points.rows;
  return variances;
}

std::vector<Index> independent_columns(const Matrix& points) {
  constexpr double kRounding = 1e-6;     // of a float, relative to its size
  constexpr double kMinOwnShare = 1e-7;  // of a column's variance
  const std::vector<float> ones(points.rows, 1);
  const std::vector<double> mean = weighted_mean(points, ones);
  const Eigen::MatrixXd whole = Eigen::MatrixXd::Map(summed_products(points, ones, mean).data(),
                                                     points.columns, points.columns);
  Eigen::MatrixXd left = whole;  // what the columns kept so far do not explain
  std::vector<Index> kept;
  for (Index j = 0; j < points.columns; ++j) {
    const double noise = points.rows * std::pow(kRounding * mean[j], 2);
    if (left(j, j) <= std::max(noise, kMinOwnShare * whole(j, j))) continue;
    kept.push_back(j);
    const Eigen::VectorXd shared = left.col(j);
    for (Index b = 0; b < points.columns; ++b) left.col(b) -= shared * (shared[b] / shared[j]);
  }
  return kept;
}

Matrix select_columns(const Matrix& points, const std::vector<Index>& columns) {
  Matrix selected(points.rows, std::ssize(columns));
  for (Index i = 0; i < points.rows; ++i) {
    for (Index j = 0; j < selected.columns; ++j) selected(i, j) = points(i, columns[j]);
  }
  return selected;
}

}  // namespace dormouse::classical
