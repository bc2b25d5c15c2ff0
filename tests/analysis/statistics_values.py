"""Prints the SciPy values that statistics_test.cpp expects."""

import numpy as np
from scipy import stats


def series(count, step, shift):
    return np.sin(step * np.arange(count)) + shift


for count in (12, 80):
    a, b = series(count, 1.0, 0.3), series(count, 1.1, 0.0)
    print(count, "t", *stats.ttest_rel(a, b))
    print(count, "wilcoxon", *stats.wilcoxon(a, b))
    print(count, "spearman", *stats.spearmanr(a, b))

a, b = np.round(3 * series(80, 1.0, 0.3)), np.round(3 * series(80, 1.1, 0.0))
print("ties: wilcoxon", *stats.wilcoxon(a, b, method="approx"))
print("ties: spearman", *stats.spearmanr(a, b))
interval = stats.bootstrap(
    (np.exp(series(12, 1.0, 0.3)),), np.mean, method="percentile", n_resamples=10**6, random_state=1
).confidence_interval
print("bootstrap", *interval)
