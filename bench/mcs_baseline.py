"""The multiple classifier system in SciPy and scikit-learn.

Arguments: RECORDING.edf LABELS.tsv OUT.tsv. scikit-learn has no scaled conjugate gradient, so the
MLP takes a few steps of L-BFGS.
"""

import csv
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import scipy.fft
import scipy.signal
import sklearn
from numpy.typing import NDArray
from sklearn.calibration import CalibratedClassifierCV
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import NearestNeighbors
from sklearn.neural_network import MLPClassifier
from sklearn.svm import LinearSVC
from sklearn.tree import DecisionTreeClassifier

from baseline_files import Classes, Floats, read_channel, write_hypnogram
from harness import THREADS

STAGES = ["Wake", "NREM", "REM"]
EPOCH_SECONDS = 4
EEG_BANDS = 20
EDGES = {"EEG": np.geomspace(0.5, 100, EEG_BANDS + 1), "EMG": np.array([4.0, 40.0])}
MEMBERS = 100
BLOCK = 256  # epochs at a time, to stay in the processor's cache

Columns = NDArray[np.intp]


def log_band_powers(path: Path, name: str) -> Floats:
    """From each epoch's Hamming periodogram. A bin on a band's edge counts in part."""
    samples, rate = read_channel(path, name)
    length = round(EPOCH_SECONDS * rate)
    taper = scipy.signal.get_window("hamming", length).astype(np.float32)
    hertz, half_bin = scipy.fft.rfftfreq(length, 1 / rate)[:, None], rate / length / 2
    low, high = EDGES[name][:-1], EDGES[name][1:]
    overlap = (np.minimum(high, hertz + half_bin) - np.maximum(low, hertz - half_bin)).clip(0)
    shares = (2 * overlap / (rate * taper @ taper)).astype(np.float32)
    epochs = samples.reshape(-1, length)
    powers = []
    for first in range(0, len(epochs), BLOCK):
        block = epochs[first:][:BLOCK]
        spectra = scipy.fft.rfft((block - block.mean(axis=1, keepdims=True)) * taper)
        powers.append((spectra.real**2 + spectra.imag**2) @ shares)
    result: Floats = np.log(np.concatenate(powers))
    return result


def read_labels(path: Path) -> tuple[Columns, Classes]:
    """The labelled epochs and their classes."""
    with path.open(newline="") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["stage"] in STAGES]
    epochs = [round(float(row["onset"]) / EPOCH_SECONDS) for row in rows]
    return np.array(epochs), np.array([STAGES.index(row["stage"]) for row in rows])


def subspace(seed: int) -> Columns:
    bands = np.random.default_rng(seed).permutation(EEG_BANDS)[: EEG_BANDS // 2]
    return np.append(bands, EEG_BANDS)


def vote_shares(votes: list[Classes]) -> Floats:
    table = np.array(votes, np.int8)
    return np.column_stack([(table == c).mean(axis=0) for c in range(len(STAGES))])


def member_probabilities(features: Floats, known: Floats, labels: Classes) -> list[Floats]:
    def tree_vote(columns: Columns | slice, weights: Classes | None, seed: int) -> Classes:
        tree = DecisionTreeClassifier(min_samples_split=10, random_state=seed)
        tree.fit(known[:, columns], labels, weights, check_input=False)
        vote: Classes = tree.predict(features[:, columns], check_input=False)
        return vote

    def bagged_tree(seed: int) -> Classes:
        drawn = np.random.default_rng(seed).integers(len(labels), size=len(labels))
        return tree_vote(slice(None), np.bincount(drawn, minlength=len(labels)), seed)

    def subspace_tree(seed: int) -> Classes:
        return tree_vote(subspace(seed), None, seed)

    def subspace_neighbour(seed: int) -> Classes:
        columns = subspace(MEMBERS + seed)
        # On rows in C order, brute force runs on all threads by itself and beats the k-d tree.
        search = NearestNeighbors(n_neighbors=1, algorithm="brute").fit(known.take(columns, 1))
        nearest = search.kneighbors(features.take(columns, 1), return_distance=False)
        vote: Classes = labels[nearest[:, 0]]
        return vote

    svm = LinearSVC(dual=False).fit(known, labels)
    mlp = MLPClassifier([10], activation="tanh", solver="lbfgs", max_iter=15, random_state=1)
    singles = [
        LinearDiscriminantAnalysis().fit(known, labels),
        CalibratedClassifierCV(svm, cv="prefit").fit(known, labels),
        GaussianNB().fit(known, labels),
        mlp.fit(known[::2], labels[::2]),
    ]
    with ThreadPoolExecutor(THREADS) as pool:
        votes = [list(pool.map(tree, range(MEMBERS))) for tree in (bagged_tree, subspace_tree)]
    votes.append([subspace_neighbour(seed) for seed in range(MEMBERS)])
    return [single.predict_proba(features) for single in singles] + list(map(vote_shares, votes))


def main(recording: Path, label_file: Path, out: Path) -> None:
    sklearn.set_config(assume_finite=True)
    with ThreadPoolExecutor(THREADS) as pool:
        features = np.hstack(list(pool.map(log_band_powers, [recording] * 2, EDGES)))
    epochs, labels = read_labels(label_file)
    features = (features - features[epochs].mean(axis=0)) / features[epochs].std(axis=0)
    probabilities = np.mean(member_probabilities(features, features[epochs], labels), axis=0)
    write_hypnogram(out, EPOCH_SECONDS, STAGES, probabilities.argmax(axis=1), probabilities)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
