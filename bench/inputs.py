"""Simulated recordings and briefly trained models, each made once in build/bench."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from edf import write_repeated
from harness import FOLDER, dormouse, note, run

RATE = 512


def simulation(
    subjects: int, hours: float, epoch_seconds: float, *options: str, rate: int = RATE
) -> Path:
    """The manifest of a simulated dataset."""
    folder = FOLDER / f"{subjects}x{hours:g}h-{epoch_seconds:g}s-{rate}Hz{''.join(options)}"
    manifest = folder / "dataset.yaml"
    if not manifest.exists():
        note(f"Simulating {folder}")
        size = [f"--subjects={subjects}", f"--hours={hours}", f"--rate={rate}"]
        size += [f"--epoch={epoch_seconds}"]
        run(dormouse("simulate", "--out", folder, *size, *options, "--force"))
    return manifest


def day() -> Path:
    """An EDF of 24 h. Its labels, in epochs of 2.5 s, lie beside it."""
    return simulation(1, 24, 2.5, "--seed=2").with_name("m1-day1.edf")


def some_labels() -> Path:
    """Half an hour's worth of the day's labels, evenly spread, to calibrate from."""
    header, *rows = day().with_suffix(".tsv").read_text().splitlines(keepends=True)
    path = FOLDER / "some-labels.tsv"
    path.write_text(header + "".join(rows[::48]))
    return path


@contextmanager
def repeated(recording: Path, times: int) -> Iterator[Path]:
    """An EDF with the records of `recording` several times over. It is large, so it is not kept."""
    path = FOLDER / "repeated.edf"
    try:
        write_repeated(recording, times, path)
        os.sync()  # Otherwise the system would write it out while the program is being timed.
        yield path
    finally:
        path.unlink(missing_ok=True)


def model(preset: str, dataset: Path, *settings: str) -> Path:
    """A preset after one short pass. Speed does not depend on how well it has learnt."""
    path = FOLDER / f"{preset}.h5"
    if not path.exists():
        note(f"Training {path}")
        assignments = [f"--set=training.{setting}" for setting in ("max_passes=1", *settings)]
        run(dormouse("train", dataset, "--model", preset, "--out", path, *assignments))
    return path
