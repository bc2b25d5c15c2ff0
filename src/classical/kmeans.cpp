#include "classical/kmeans.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/error.h"

namespace dormouse::classical {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Each seed is drawn in proportion to its squared distance from the nearest one before it.
Matrix seeds_of(const Matrix& points, Index count, Random random) {
  Matrix seeds(0, points.columns);
  std::vector<double> distances(points.rows, kInfinity);
  for (Index chosen = random.below(points.rows);; chosen = random.pick(distances)) {
    const auto seed = points.row(chosen);
    seeds.values.insert(seeds.values.end(), seed.begin(), seed.end());
    for (Index i = 0; i < points.rows; ++i) {
      distances[i] = std::min(distances[i], squared_distance(points.row(i), seed));
    }
    if (++seeds.rows == count || std::ranges::max(distances) == 0) return seeds;
  }
}

Clusters run_lloyd(const Matrix& points, Matrix seeds) {
  constexpr Index kMaxRounds = 300;
  constexpr double kMinGain = 1e-5;  // A round must cut the summed squares by this share.
  Clusters clusters = assign(points, std::move(seeds));
  for (Index round = 0; round < kMaxRounds; ++round) {
    const double before = clusters.squares;
    clusters = assign(points, centroids_of(points, clusters.labels, clusters.centroids.rows));
    if (before - clusters.squares <= kMinGain * before) break;
  }
  return clusters;
}

}  // namespace

double squared_distance(std::span<const float> a, std::span<const float> b) {
  double sum = 0;
  for (std::size_t j = 0; j < a.size(); ++j) {
    const double offset = a[j] - b[j];
    sum += offset * offset;
  }
  return sum;
}

Clusters assign(const Matrix& points, Matrix centroids) {
  Clusters clusters{.centroids = std::move(centroids), .labels = ClassLabels(points.rows)};
  for (Index i = 0; i < points.rows; ++i) {
    double min_distance = kInfinity;
    int nearest = 0;
    for (int c = 0; c < clusters.centroids.rows; ++c) {
      const double distance = squared_distance(points.row(i), clusters.centroids.row(c));
      nearest = distance < min_distance ? c : nearest;
      min_distance = std::min(min_distance, distance);
    }
    clusters.labels[i] = nearest;
    clusters.squares += min_distance;
  }
  return clusters;
}

Matrix centroids_of(const Matrix& points, const ClassLabels& labels, Index count) {
  const Index columns = points.columns;
  std::vector<double> sums(count * columns);
  std::vector<Index> members(count);
  for (Index i = 0; i < points.rows; ++i) {
    if (labels[i] == kNoClass) continue;
    ++members[labels[i]];
    for (Index j = 0; j < columns; ++j) sums[labels[i] * columns + j] += points(i, j);
  }
  Matrix centroids(count, columns);
  for (Index i = 0; i < count * columns; ++i) {
    centroids.values[i] = static_cast<float>(sums[i] / std::max<Index>(1, members[i / columns]));
  }
  return centroids;
}

Matrix load_centroids(const Store& store, const std::string& name, Index columns) {
  Matrix centroids = store.matrix(name);
  store.check(centroids.rows > 0 && centroids.columns == columns &&
                  std::ranges::all_of(centroids.values, [](float x) { return std::abs(x) < 1e15; }),
              fmt::format("its classifier's '{}' does not fit its features", name));
  return centroids;
}

Clusters kmeans(const Matrix& points, Index count, Random random, Index starts) {
  ensure(points.rows > 0 && count > 0, "a point and a cluster");
  Clusters best;
  for (Index start = 0; start < starts; ++start) {
    Clusters found = run_lloyd(points, seeds_of(points, count, random.stream("seeds", start)));
    if (start == 0 || found.squares < best.squares) best = std::move(found);
  }
  return best;
}

Matrix codebook(const Matrix& points, Index min_count, Index max_count, double explained,
                Random random) {
  const double total = kmeans(points, 1, random).squares;
  for (Index count = min_count;; ++count) {
    Clusters clusters = kmeans(points, count, random.stream("codebook", count));
    if (count >= max_count || clusters.squares <= (1 - explained) * total) {
      return std::move(clusters.centroids);
    }
  }
}

std::vector<bool> in_upper_cluster(const std::vector<float>& values, Random random) {
  constexpr Index kStarts = 4;
  if (values.empty()) return {};
  Matrix points(std::ssize(values), 1);
  points.values = values;
  const Clusters clusters = kmeans(points, 2, random, kStarts);
  const int upper = argmax(clusters.centroids.values);
  std::vector<bool> result(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) result[i] = clusters.labels[i] == upper;
  return result;
}

}  // namespace dormouse::classical
