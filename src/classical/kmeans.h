#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/matrix.h"
#include "core/random.h"
#include "core/stage.h"
#include "storage/store.h"

namespace dormouse::classical {

struct Clusters {
  Matrix centroids;  ///< clusters x columns
  ClassLabels labels;
  double squares = 0;  ///< the summed squared distances of the points to their centroids
};

/// Runs Lloyd's algorithm from k-means++ seeds `starts` times, and keeps the best. Gives fewer than
/// `count` clusters when there are fewer distinct points.
Clusters kmeans(const Matrix& points, Index count, Random random, Index starts = 1);

/// Returns the fewest centroids, from `min_count` to `max_count`, that explain this share of the
/// variance.
Matrix codebook(const Matrix& points, Index min_count, Index max_count, double explained,
                Random random);

/// Tells whether each value lies in the upper of two clusters. All do when they are equal.
std::vector<bool> in_upper_cluster(const std::vector<float>& values, Random random);

/// Labels each point with its nearest centroid.
Clusters assign(const Matrix& points, Matrix centroids);

/// Returns the mean of the points that have each label, and 0 for a label that none has.
Matrix centroids_of(const Matrix& points, const ClassLabels& labels, Index count);

/// Reads stored centroids. Refuses anything but finite rows of `columns` values.
Matrix load_centroids(const Store& store, const std::string& name, Index columns);

double squared_distance(std::span<const float> a, std::span<const float> b);

}  // namespace dormouse::classical
