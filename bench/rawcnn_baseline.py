"""Raw-EEG CNN scoring in SciPy and PyTorch. Arguments: RECORDING.edf MODEL.h5 OUT.tsv."""

import sys
from pathlib import Path

import numpy as np
import scipy.signal

from baseline import Model
from baseline_files import read_channel, write_hypnogram

STAGES = ["Wake", "NREM", "REM", "PreREM", "Artifact"]
RATE = 64
LOW_PASS_HZ = 25.6
# At 256 windows each layer's output is 190 MB of fresh pages, and page faults take most time.
BATCH = 16


def main(recording: Path, model_file: Path, out: Path) -> None:
    model = Model(model_file)
    eeg, rate = read_channel(recording, "EEG")
    sections = scipy.signal.butter(4, LOW_PASS_HZ, output="sos", fs=rate).astype(np.float32)
    # The rate is a multiple of 64 Hz, so linear interpolation comes down to picking samples.
    samples = scipy.signal.sosfiltfilt(sections, eeg)[:: round(rate / RATE)].astype(np.float32)
    epochs = samples.reshape(-1, round(model.epoch_seconds * RATE))
    probabilities = model.probabilities(epochs, BATCH)
    write_hypnogram(out, model.epoch_seconds, STAGES, probabilities.argmax(axis=1), probabilities)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
