"""What all baselines share: EDF in and a hypnogram out. It does not load PyTorch."""

from pathlib import Path

import numpy as np
import numpy.typing as npt

from edf import read_header

Floats = npt.NDArray[np.float32]
Classes = npt.NDArray[np.intp]


def read_channel(path: Path, name: str) -> tuple[Floats, float]:
    """The samples in physical units, and their rate."""
    header = read_header(path)
    signal = header.signals[name]
    records = np.memmap(path, "<i2", "r", len(header.text)).reshape(header.records, -1)
    samples: Floats = np.array(records[:, signal.first:][:, :signal.samples], np.float32).ravel()
    samples *= signal.gain
    samples += signal.offset
    return samples, signal.samples / header.record_seconds


def write_hypnogram(
    path: Path, seconds: float, stages: list[str], classes: Classes, probabilities: Floats
) -> None:
    with path.open("w") as file:
        columns = ["onset", "duration", "stage", "confidence"] + [f"p_{name}" for name in stages]
        file.write("\t".join(columns) + "\n")
        for epoch, (chosen, row) in enumerate(zip(classes.tolist(), probabilities.tolist())):
            shares = "\t".join(f"{share:.6f}" for share in [row[chosen], *row])
            file.write(f"{epoch * seconds}\t{seconds}\t{stages[chosen]}\t{shares}\n")
