"""Scoring with SS-ANN: EEG and EMG at 512 Hz in epochs of 2.5 s, calibrated from some labels."""

from pathlib import Path

import first_release
import inputs
from harness import FOLDER, Figure, best_of, run
from scoring import agreement, score_command, side_by_side


def model() -> Path:
    return inputs.model("ssann", inputs.simulation(3, 2, 2.5), "windows_per_pass=8192")


def measure() -> list[Figure]:
    return [
        *side_by_side(inputs.day(), model(), inputs.some_labels(), speedup=20, megabytes=100),
        *against_first_release(),
    ]


def against_first_release() -> list[Figure]:
    """Both score with a model of that release, in turns, so that other load falls on both."""
    file = FOLDER / "first-release.h5"
    if not file.exists():
        short = ["--set=training.max_passes=1", "--set=training.windows_per_pass=8192"]
        dataset = inputs.simulation(3, 2, 2.5)
        run(first_release.dormouse("train", dataset, "--model=ssann", *short, "--out", file))
    files = FOLDER / "today.tsv", FOLDER / "first-release.tsv"
    ours, theirs = (
        score_command(inputs.day(), file, out, "--labels", inputs.some_labels(), "--rescore")
        for out in files
    )
    theirs = first_release.dormouse(*theirs[1:])
    our_times, their_times = zip(*((run(ours).seconds, run(theirs).seconds) for _ in range(7)))
    name = first_release.COMMIT
    return [
        Figure(f"{name} time", min(their_times), "s"),
        Figure(f"speed against {name}", min(their_times) / min(our_times), "x", at_least=1.8),
        *agreement(*files),
    ]


def measure_auto() -> list[Figure]:
    command = score_command(inputs.day(), model(), FOLDER / "ssann-auto.tsv")
    labelled = best_of(3, [*command, "--labels", inputs.some_labels(), "--rescore"])
    auto = best_of(3, [*command, "--standardize", "auto"])
    return [
        Figure("time with labels", labelled.seconds, "s"),
        Figure("time with auto calibration", auto.seconds, "s"),
        Figure("auto against labels", auto.seconds / labelled.seconds, "x", at_most=1.5),
    ]


def measure_thirty_days() -> list[Figure]:
    rest = (
        model(),
        FOLDER / "ssann-thirty-days.tsv",
        "--labels",
        inputs.some_labels(),
        "--rescore",
    )
    one = best_of(3, score_command(inputs.day(), *rest))
    with inputs.repeated(inputs.day(), 30) as recording:
        thirty = best_of(2, score_command(recording, *rest))
    return [
        Figure("time for one day", one.seconds, "s"),
        Figure("time for thirty days", thirty.seconds, "s"),
        Figure("thirty days against one", thirty.seconds / one.seconds, "x", at_most=33),
        Figure("peak memory for thirty days", thirty.megabytes, "MB", at_most=1000),
    ]
