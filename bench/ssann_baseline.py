"""SS-ANN scoring in SciPy and PyTorch. Arguments: RECORDING.edf MODEL.h5 OUT.tsv LABELS.tsv."""

import csv
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import numpy as np
import scipy.fft
import scipy.signal

from baseline import BATCH, Model
from baseline_files import Classes, Floats, read_channel, write_hypnogram
from harness import THREADS

STAGES = ["Wake", "NREM", "REM"]
RATE = 128
SPECTRUM_SAMPLES = 640
BINS = np.r_[0:100, 100:251:2]
EMG_COPIES = 9
CLIP = 4.5


def read_resampled(path: Path, name: str) -> Floats:
    samples, rate = read_channel(path, name)
    up, down = Fraction(RATE / rate).limit_denominator(1000).as_integer_ratio()
    # SciPy's own filter, in single precision so that the signal stays so.
    taps = scipy.signal.firwin(20 * down + 1, 1 / down, window=("kaiser", 5)).astype(np.float32)
    result: Floats = scipy.signal.resample_poly(samples, up, down, window=taps)
    return result


def eeg_features(eeg: Floats, epoch_samples: int) -> Floats:
    """Log multitaper power of the 5 s around each epoch."""
    margin = (SPECTRUM_SAMPLES - epoch_samples) // 2
    padded = np.concatenate([eeg[:margin], eeg, eeg[-margin:]])
    windows = np.lib.stride_tricks.sliding_window_view(padded, SPECTRUM_SAMPLES)[::epoch_samples]
    tapers = scipy.signal.windows.dpss(SPECTRUM_SAMPLES, 3, 5).astype(np.float32)
    power = []
    for first in range(0, len(windows), BATCH):
        spectra = scipy.fft.rfft(windows[first:][:BATCH, None] * tapers, workers=THREADS)
        power.append((spectra.real**2 + spectra.imag**2).mean(axis=1)[:, BINS])
    result: Floats = np.log(np.concatenate(power) / RATE)
    return result


def emg_feature(emg: Floats, epoch_samples: int) -> Floats:
    """Log RMS from 20 to 50 Hz. Filtering both ways is one convolution with the filter squared."""
    count, beta = scipy.signal.kaiserord(60, 2.198 / (RATE / 2))
    taps = scipy.signal.firwin(
        count | 1, [18.43, 51.099], window=("kaiser", beta), pass_zero=False, fs=RATE
    )
    with scipy.fft.set_workers(THREADS):
        filtered = scipy.signal.oaconvolve(emg, np.convolve(taps, taps).astype(np.float32), "same")
    result: Floats = np.log(np.square(filtered).reshape(-1, epoch_samples).mean(axis=1)) / 2
    return result


def standardized(features: Floats, labels: Path, model: Model) -> Floats:
    """By mixture z-scoring."""
    labelled: dict[str, list[int]] = {stage: [] for stage in STAGES}
    with labels.open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            labelled[row["stage"]].append(round(float(row["onset"]) / model.epoch_seconds))
    means = np.array([features[epochs].mean(axis=0) for epochs in labelled.values()])
    variances = np.array([features[epochs].var(axis=0) for epochs in labelled.values()])
    centre = model.class_weights @ means
    scale = np.sqrt(model.class_weights @ (variances + (means - centre) ** 2))
    result: Floats = (features - centre.astype(np.float32)) / scale.astype(np.float32)
    return result


def remove_single_epochs(classes: Classes) -> None:
    """The 5 s minimum bout, for epochs of 2.5 s."""
    for i in np.flatnonzero((classes[:-2] == classes[2:]) & (classes[1:-1] != classes[2:])):
        if classes[i] == classes[i + 2]:
            classes[i + 1] = classes[i]


def main(recording: Path, model_file: Path, out: Path, labels: Path) -> None:
    model = Model(model_file)
    epoch_samples = round(model.epoch_seconds * RATE)
    with ThreadPoolExecutor(THREADS) as pool:
        eeg, emg = pool.map(read_resampled, [recording] * 2, ["EEG", "EMG"])
    features = np.column_stack(
        [eeg_features(eeg, epoch_samples)] + [emg_feature(emg, epoch_samples)] * EMG_COPIES
    )
    probabilities = model.probabilities(standardized(features, labels, model).clip(-CLIP, CLIP))
    classes = probabilities.argmax(axis=1)
    remove_single_epochs(classes)
    write_hypnogram(out, model.epoch_seconds, STAGES, classes, probabilities)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
