"""A week in 168 hourly files, beside the same week in one file."""

import tempfile
from pathlib import Path

import inputs
from edf import write_pieces
from harness import FOLDER, Figure, best_of
from scoring import score_command
from ssann import model

DAYS = 7


def measure() -> list[Figure]:
    one_file, joined_file = FOLDER / "week-whole.tsv", FOLDER / "week-joined.tsv"
    options = ("--labels", str(inputs.some_labels()), "--rescore")
    with inputs.repeated(inputs.day(), DAYS) as week, tempfile.TemporaryDirectory(dir=FOLDER) as to:
        write_pieces(week, 3600, Path(to))
        whole = best_of(3, score_command(week, model(), one_file, *options))
        parts = Path(to) / "*.edf"
        joined = best_of(3, score_command(parts, model(), joined_file, "--join", *options))
    # The rows are not kept, because a later child would inherit this process's peak of memory.
    with one_file.open() as first, joined_file.open() as second:
        differing = sum(a != b for a, b in zip(first, second, strict=True))
    return [
        Figure("time for one file", whole.seconds, "s"),
        Figure("time for 168 files", joined.seconds, "s"),
        Figure("time against one file", joined.seconds / whole.seconds, "x", at_most=1.2),
        Figure("peak memory for one file", whole.megabytes, "MB"),
        Figure("memory against one file", joined.megabytes / whole.megabytes, "x", at_most=1.2),
        Figure("epochs that differ", differing, "", at_most=0),
    ]
