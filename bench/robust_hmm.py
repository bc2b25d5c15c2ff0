"""The Student-t HMM, fitted to a day at 200 Hz with no labels and run on it."""

import json
from pathlib import Path

import inputs
from harness import FOLDER, Figure, best_of, dormouse, run
from scoring import score_command


def measure() -> list[Figure]:
    recording = inputs.simulation(1, 24, 4, "--seed=2", rate=200).with_name("m1-day1.edf")
    scored = FOLDER / "robust-hmm.tsv"
    ours = best_of(3, score_command(recording, Path("robust-hmm"), scored))
    compared = run(dormouse("compare", recording.with_suffix(".tsv"), scored, "--json"))
    accuracy = json.loads(compared.output)["accuracy"]
    return [
        Figure("dormouse time", ours.seconds, "s", at_most=2),
        Figure("dormouse peak memory", ours.megabytes, "MB", at_most=300),
        Figure("epochs with the simulated stage", 100 * accuracy, "%", at_least=90),
    ]
