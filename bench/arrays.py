"""Scoring from Python a day that is held in arrays, beside the command on its file."""

import json

import inputs
import ssann
from harness import FOLDER, Figure, best_of, dormouse, python, run
from scoring import read_hypnogram


def measure() -> list[Figure]:
    figures = []
    ours, theirs = FOLDER / "arrays.tsv", FOLDER / "arrays-command.tsv"
    calibrated = {"model": str(ssann.model()), "labels": str(inputs.some_labels())}
    cases: dict[str, dict[str, str]] = {"general": {}, "ssann": calibrated}
    for name, keywords in cases.items():
        flags = [f"--{key}={value}" for key, value in keywords.items()]
        command = best_of(5, dormouse("score", inputs.day(), *flags, "--out", theirs, "--force"))
        driver = run(python("arrays_driver.py", inputs.day(), ours, json.dumps(keywords)))
        seconds, signal_megabytes, added_megabytes = json.loads(driver.output)
        rows = list(zip(read_hypnogram(ours), read_hypnogram(theirs), strict=True))
        same = sum(one["stage"] == other["stage"] for one, other in rows) / len(rows)
        figures += [
            Figure(f"{name}: the command", command.seconds, "s"),
            Figure(f"{name}: arrays", seconds, "s"),
            Figure(
                f"{name}: arrays against the command", seconds / command.seconds, "x", at_most=1.2
            ),
            # A copy of even one channel would add half of the signal's size.
            Figure(f"{name}: memory added", added_megabytes, "MB", at_most=signal_megabytes / 2),
            Figure(f"{name}: the same stage", 100 * same, "%", at_least=100),
        ]
    return figures
