"""Scoring with the full-size raw-EEG network: 24 h at 512 Hz in epochs of 10 s."""

import inputs
from harness import Figure
from scoring import side_by_side


def measure() -> list[Figure]:
    dataset = inputs.simulation(3, 2, 10, "--all-stages")
    model = inputs.model("rawcnn", dataset, "windows_per_pass=512", "batch_size=16")
    return side_by_side(inputs.day(), model, labels=None, speedup=2.5, megabytes=500)
