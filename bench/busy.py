"""Training and scoring on a quiet machine, and with a busy process on each of its CPUs."""

import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import inputs
import ssann
from harness import FOLDER, Command, Figure, dormouse, run
from scoring import score_command


@contextmanager
def busy_cpus() -> Iterator[None]:
    cpus = os.sched_getaffinity(0)
    spinners = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in cpus]
    try:
        for cpu, spinner in zip(cpus, spinners):
            os.sched_setaffinity(spinner.pid, {cpu})
        yield
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()


def slowing(name: str, repeats: int, command: Command) -> list[Figure]:
    """Medians, because the best time under load is that of a lucky run."""
    quiet = statistics.median(run(command).seconds for _ in range(repeats))
    with busy_cpus():
        busy = statistics.median(run(command).seconds for _ in range(repeats))
    return [
        Figure(f"{name}, quiet", quiet, "s"),
        Figure(f"{name}, busy against quiet", busy / quiet, "x", at_most=2.5),
    ]


def measure() -> list[Figure]:
    train = dormouse("train", inputs.simulation(5, 4, 4, "--seed=5"), "--out", FOLDER / "busy.h5")
    labelled = ("--labels", inputs.some_labels(), "--rescore")
    run([*train, "--force"])  # It fills the cache for all that follow.
    return [
        *slowing(
            "scoring", 7, score_command(inputs.day(), ssann.model(), FOLDER / "busy.tsv", *labelled)
        ),
        *slowing(
            "training ssann", 1, [*train, "--force", "--model=ssann", "--set=training.max_passes=2"]
        ),
        *slowing("training with no model", 1, [*train, "--force"]),
    ]
