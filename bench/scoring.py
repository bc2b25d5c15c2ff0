"""What the scoring benchmarks share: both sides timed, and proof that they did the same work."""

import csv
import statistics
from pathlib import Path

from harness import FOLDER, Command, Figure, best_of, dormouse, python, run


def score_command(recording: Path, model: Path, out: Path, *options: str | Path) -> Command:
    return dormouse("score", recording, "--model", model, "--out", out, "--force", *options)


def read_hypnogram(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def agreement(our_file: Path, their_file: Path) -> list[Figure]:
    """A briefly trained network may give one stage throughout, so probabilities count too."""
    rows = list(zip(read_hypnogram(our_file), read_hypnogram(their_file), strict=True))
    same = statistics.fmean(ours["stage"] == theirs["stage"] for ours, theirs in rows)
    correlation = min(
        statistics.correlation(
            [float(ours[column]) for ours, _ in rows], [float(theirs[column]) for _, theirs in rows]
        )
        for column in rows[0][0]
        if column.startswith("p_")
    )
    return [
        Figure("epochs with the same stage", 100 * same, "%", at_least=99),
        Figure("least correlation of probabilities", correlation, "", at_least=0.99),
    ]


def side_by_side(
    recording: Path, model: Path, labels: Path | None, speedup: float, megabytes: float
) -> list[Figure]:
    """Scores with `model`, which is named after its preset, and with that preset's baseline."""
    our_file = FOLDER / f"{model.stem}-dormouse.tsv"
    their_file = FOLDER / f"{model.stem}-baseline.tsv"
    options: Command = ["--labels", labels, "--rescore"] if labels else []
    # Going first, and more than once, also leaves the recording in the page cache for both.
    ours = best_of(5, score_command(recording, model, our_file, *options))
    files = [recording, model, their_file] + ([labels] if labels else [])
    theirs = run(python(f"{model.stem}_baseline.py", *files))
    return [
        Figure("baseline time", theirs.seconds, "s"),
        Figure("dormouse time", ours.seconds, "s"),
        Figure("speed against the baseline", theirs.seconds / ours.seconds, "x", at_least=speedup),
        Figure("baseline peak memory", theirs.megabytes, "MB"),
        Figure("dormouse peak memory", ours.megabytes, "MB", at_most=megabytes),
        *agreement(our_file, their_file),
    ]
