"""Scoring with SS-ANN: EEG and EMG at 512 Hz in epochs of 2.5 s, calibrated from some labels."""

from pathlib import Path

import inputs
from harness import FOLDER, Figure, best_of
from scoring import score_command, side_by_side


def model() -> Path:
    return inputs.model("ssann", inputs.simulation(3, 2, 2.5), "windows_per_pass=8192")


def measure() -> list[Figure]:
    return side_by_side(inputs.day(), model(), inputs.some_labels(), speedup=10, megabytes=300)


def measure_auto() -> list[Figure]:
    command = score_command(inputs.day(), model(), FOLDER / "ssann-auto.tsv")
    labelled = best_of(3, [*command, "--labels", inputs.some_labels(), "--rescore"])
    auto = best_of(3, [*command, "--standardize", "auto"])
    return [
        Figure("time with labels", labelled.seconds, "s"),
        Figure("time with auto calibration", auto.seconds, "s"),
        Figure("auto against labels", auto.seconds / labelled.seconds, "x", at_most=1.5),
    ]


def measure_ten_days() -> list[Figure]:
    rest = (model(), FOLDER / "ssann-ten-days.tsv", "--labels", inputs.some_labels(), "--rescore")
    one = best_of(3, score_command(inputs.day(), *rest))
    with inputs.repeated(inputs.day(), 10) as recording:
        ten = best_of(3, score_command(recording, *rest))
    return [
        Figure("time for one day", one.seconds, "s"),
        Figure("time for ten days", ten.seconds, "s"),
        Figure("ten days against one", ten.seconds / one.seconds, "x", at_most=11),
        Figure("peak memory for ten days", ten.megabytes, "MB", at_most=1000),
    ]
