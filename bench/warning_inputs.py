"""Stretches of simulated and real recordings, from which warning_rates.py makes its inputs."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edf import read_header

EPOCH_SECONDS = 4
TABLE_COLUMNS = ["Delta", "Theta", "Alpha", "Beta", "Gamma", "EMG"]
TABLE_STAGES = {"W": "Wake", "NR": "NREM", "R": "REM"}

Stages = NDArray[np.str_]


@dataclass(frozen=True)
class Stretch:
    """Labelled epochs. `values` is epochs x samples x (EEG, EMG), or epochs x band powers."""

    values: NDArray[np.float32]
    stages: Stages

    @property
    def is_table(self) -> bool:
        return self.values.ndim == 2

    def part(self, first: int, count: int) -> "Stretch":
        return Stretch(self.values[first:][:count], self.stages[first:][:count])

    def random_part(self, random: np.random.Generator, min_minutes: float) -> "Stretch":
        """Takes a part whose length is uniform on a log scale, from `min_minutes` to the whole."""
        whole = len(self.stages)
        shortest = min(whole, min_minutes * 60 / EPOCH_SECONDS)
        count = round(float(np.exp(random.uniform(np.log(shortest), np.log(whole)))))
        return self.part(int(random.integers(whole - count + 1)), count)

    def amplified(self, eeg: float, emg: float, first: int = 0) -> "Stretch":
        """Multiplies the amplitudes from epoch `first` on."""
        values = self.values.copy()
        factors = [eeg**2] * 5 + [emg**2] if self.is_table else [eeg, emg]
        values[first:] *= np.array(factors, dtype=np.float32)
        return replace(self, values=values)

    def write(self, path: Path) -> list[str]:
        """Writes the signal or the table, and returns the arguments that open it."""
        if self.is_table:
            table = path.with_suffix(".csv")
            np.savetxt(table, self.values, "%.5g", ",", header=",".join(TABLE_COLUMNS), comments="")
            return [str(table), "--epoch", str(EPOCH_SECONDS)]
        path.mkdir(exist_ok=True)
        for channel, name in enumerate(["EEG", "EMG"]):
            np.save(path / f"{name}.npy", self.values[:, :, channel].ravel())
        return [str(path), "--rate", str(self.values.shape[1] // EPOCH_SECONDS), "--unit", "uV"]


def write_labels(path: Path, stages: Stages) -> str:
    rows = [f"{i * EPOCH_SECONDS}\t{EPOCH_SECONDS}\t{stage}\n" for i, stage in enumerate(stages)]
    path.write_text("onset\tduration\tstage\n" + "".join(rows))
    return str(path)


def read_labels(path: Path) -> Stages:
    with path.open() as file:
        return np.array([row["stage"] for row in csv.DictReader(file, delimiter="\t")], dtype="U8")


def read_recording(signal: Path, labels: Path) -> Stretch:
    header = read_header(signal)
    stages = read_labels(labels)
    records = np.fromfile(signal, "<i2", offset=len(header.text)).reshape(header.records, -1)
    channels = []
    for name in ("EEG", "EMG"):
        channel = header.signals[name]
        samples = records[:, channel.first:][:, : channel.samples].ravel()
        per_epoch = round(channel.samples / header.record_seconds * EPOCH_SECONDS)
        epochs = samples[: len(stages) * per_epoch].reshape(len(stages), per_epoch)
        channels.append(epochs * np.float32(channel.gain) + np.float32(channel.offset))
    return Stretch(np.stack(channels, axis=2), stages)


def read_band_powers(path: Path) -> Stretch:
    """Epochs that are marked with a star keep their signal, and are labelled Artifact."""
    with path.open() as file:
        rows = list(csv.DictReader(file))
    values = np.array([[row[name] for name in TABLE_COLUMNS] for row in rows], dtype=np.float32)
    stages = [TABLE_STAGES.get(row["Stage"], "Artifact") for row in rows]
    return Stretch(values, np.array(stages, dtype="U8"))
